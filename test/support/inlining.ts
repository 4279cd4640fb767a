// Tests change schemes all the time, so V8 compiles the engines again and again. With less inlining that is much cheaper.
// But any flag voids the code cache of threads, so the files that start many of them keep V8's default.
import { setFlagsFromString } from 'node:v8';
import { expect } from 'vitest';

const V8_DEFAULT = 920;
const startsThreads = /\/test\/(experiment\/[^/]+|cli\/[^/]+|manual\.test\.ts)$/.test(expect.getState().testPath);

setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${startsThreads ? V8_DEFAULT : 100}`);
