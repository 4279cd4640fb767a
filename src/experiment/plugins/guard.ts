// Checks of the contract round each hook of a plug-in. Built-in schemes meet them only in the conformance checks.
// A plug-in never holds the engine's own objects: it gets views of them, or copies.
import { type Chunk, ChunkBuffer } from '../../core/chunk.js';
import type { Definition, Parameters, Values } from '../../core/definition.js';
import { ContractError, didYouMean, nearestName, quote } from '../../core/errors.js';
import { NEXT_HOP_RULE } from '../../core/forwarder.js';
import { copyHeader } from '../../core/header.js';
import type { Header, Router } from '../../core/scheme.js';
import { callMonitor } from './call-monitor.js';
import { NEEDS_RULE, needsFault } from './declaration.js';
import { CALLS, HOOKS, type HookRules, VIEWER_HOOKS } from './hooks.js';
import { FIELDS_RULE, NamedHeader } from './named-header.js';
import { isRefusedWrite, readOnlyViews, StoreView, withFixedProperties } from './read-only.js';

type Hook = (a?: unknown, b?: unknown, c?: unknown, d?: unknown) => unknown;

const READ_ONLY_RULE = 'the router, its store, its knowledge and the parameters are only read';
/** A hook's first calls at each router get strict headers. A slip shows by then, and later calls can be quick. */
const STRICT_CALLS = 500;

/** What the routers of one run share. */
class Contract {
  readonly readOnly = readOnlyViews((change) => this.refuse(READ_ONLY_RULE, change));
  /** Hooks with headers never call one another, so these serve them all. */
  readonly header: NamedHeader;
  readonly secondHeader: NamedHeader;
  readonly prefetchHeader: NamedHeader;

  constructor(
    private readonly name: string,
    private readonly fields: readonly string[],
    private readonly sourceOf: (error: unknown) => string | undefined,
  ) {
    const header = () => new NamedHeader(fields, (evidence) => this.refuse(FIELDS_RULE, evidence));
    [this.header, this.secondHeader, this.prefetchHeader] = [header(), header(), header()];
  }

  broken(rule: string, evidence: string): ContractError {
    return new ContractError(this.name, rule, evidence);
  }

  /** For a fault that is seen while the plug-in's line is on the stack. */
  refuse(rule: string, evidence: string): never {
    const source = this.sourceOf(new Error());
    throw this.broken(rule, source ? `at ${source} ${evidence}` : evidence);
  }

  /** `hook` of `self`, checked for what holds of every call into a plug-in. `what` is one of CALLS. */
  entry(what: string, hook: Hook, self?: unknown): Hook {
    const number = CALLS.indexOf(what);
    return (a, b, c, d) => {
      let result: unknown;
      callMonitor.enter(number);
      try {
        result = hook.call(self, a, b, c, d);
      } catch (error) {
        throw this.blame(what, error);
      } finally {
        callMonitor.leave();
      }
      if (result instanceof Promise) {
        result.catch(() => {});
        throw this.broken('hooks are synchronous', `${what} returned a promise; remove \`async\``);
      }
      return result;
    };
  }

  /** Passes on what a plug-in left in its copy of a header. */
  keep(what: string, copy: Header, header: Header): void {
    for (let i = 0; i < header.length; i++) {
      if (!Number.isFinite(copy[i]))
        throw this.broken('header fields are finite numbers', `${what} left ${copy[i]} in ${quote(this.fields[i])}`);
      header[i] = copy[i];
    }
  }

  private blame(what: string, error: unknown): ContractError {
    if (error instanceof ContractError) return error;
    const source = this.sourceOf(error);
    const rule = isRefusedWrite(error) ? 'it does not change what it may only read' : 'its code does not throw';
    return this.broken(rule, `${what} threw ${error}${source ? ` at ${source}` : ''}`);
  }
}

/** The checks of one instance: at a router, or at the viewers. */
class Guard {
  /** The hook that is running while the store is in the middle of a change. */
  private changing: string | undefined = undefined;

  constructor(private readonly contract: Contract) {}

  /** The router as the plug-in sees it: its timers, its prefetches and its knowledge are checked too. */
  router(router: Router, needs: readonly string[]): Router {
    const { contract } = this;
    const knowledge = new Proxy(contract.readOnly(router.knowledge, 'knowledge'), {
      get: (known, key) => {
        if (typeof key === 'symbol' || key in known || needs.includes(key)) return known[key as keyof typeof known];
        return contract.refuse('outside knowledge is declared', `it reads knowledge.${key}; list that in \`needs\``);
      },
    });
    const { name, id, isOrigin, random } = router;
    return withFixedProperties<Router>({
      name,
      id,
      isOrigin,
      random,
      knowledge,
      store: new StoreView(router.store),
      get now() {
        return router.now;
      },
      get neighbours() {
        return router.neighbours;
      },
      towards: (target) => router.towards(target),
      send: (face, message) => router.send(face, message),
      count: (counter, amount) => router.count(counter, amount),
      delay: (face) => router.delay(face),
      every: (seconds, task) => router.every(seconds, contract.entry('a timer', task)),
      prefetch: (chunk, given) => {
        const numbers = [chunk?.id, chunk?.title, chunk?.rendition, chunk?.index, chunk?.size];
        if (!numbers.every((number) => Number.isInteger(number) && number >= 0))
          contract.refuse('a prefetch names a chunk', `it gave ${quote(chunk)}; fill one with catalog.describe`);
        const header = given && contract.prefetchHeader.fillFrom(given);
        if (header) contract.keep('prefetch', header, header);
        router.prefetch(chunk, header);
      },
    });
  }

  hooks(maker: string, instance: unknown, rules: Record<string, HookRules>): Record<string, Hook> {
    const { contract } = this;
    if (typeof instance !== 'object' || instance === null) {
      throw contract.broken(`${maker} returns an object with the hooks`, `it returned ${quote(instance)}`);
    }
    const own = instance as Record<string, unknown>;
    const names = Object.keys(rules);
    const methods = [...Object.keys(own), ...Object.getOwnPropertyNames(Object.getPrototypeOf(own) ?? {})];
    const looksLikeHook = (method: string): boolean =>
      /^on[A-Z]/.test(method) || (/^(next_?hop|skip_?store)$/i.test(method) && typeof own[method] === 'function');
    for (const method of methods.filter((method) => looksLikeHook(method) && !names.includes(method))) {
      // A helper may be called anything, but a near miss would be a hook that silently never runs.
      const absent = names.filter((name) => own[name] === undefined);
      const isOfOtherKind = method in HOOKS.scheme;
      if (!isOfOtherKind && !nearestName(method, absent)) continue;
      const remedy = isOfOtherKind ? 'only defineScheme takes hooks of both kinds' : didYouMean(method, absent);
      throw contract.broken('its hooks are those of its kind', `it has ${method}; ${remedy}`);
    }
    const guarded: Record<string, Hook> = {};
    for (const name of names) {
      if (typeof own[name] === 'function') guarded[name] = this.hook(name, own, rules[name]);
      else if (rules[name].required || own[name] !== undefined) {
        const required = names.filter((other) => rules[other].required).join(', ');
        throw contract.broken(`${maker} returns the hooks ${required}`, `${name} is not a function`);
      }
    }
    return guarded;
  }

  private hook(name: string, self: Record<string, unknown>, rules: HookRules): Hook {
    const { contract } = this;
    const entry = contract.entry(name, self[name] as Hook, self);
    const call = rules.headers ? this.withHeaders(name, entry, rules.headers[1]) : entry;
    const copy = Object.seal(new ChunkBuffer());
    return (a, b, c, d) => {
      const outer = this.changing;
      if (outer !== undefined && name === 'onRemove') {
        throw contract.broken('store.evict is not called from victim, onInsert or onRemove', `${outer} called it`);
      }
      const chunk = (rules.chunk === 0 ? a : rules.chunk === 1 ? b : undefined) as Chunk | undefined;
      if (chunk) copy.copy(chunk);
      if (rules.midChange) this.changing = name;
      const result = call(rules.chunk === 0 ? copy : a, rules.chunk === 1 ? copy : b, c, d);
      this.changing = outer;
      if (chunk && !isSame(chunk, copy)) throw contract.broken('a chunk is only read', `${name} changed it`);
      if (rules.returns === 'boolean' && typeof result !== 'boolean') {
        throw contract.broken(`${name} returns true or false`, `it returned ${quote(result)}`);
      }
      if (rules.returns === 'slot' && !(Number.isInteger(result) && (result as number) >= 0)) {
        throw contract.broken('victim returns a slot that holds a chunk', `it returned ${quote(result)}`);
      }
      if (rules.returns === 'next hop' && !Number.isInteger(result)) {
        throw contract.broken(NEXT_HOP_RULE, `it returned ${quote(result)}`);
      }
      return result;
    };
  }

  private withHeaders(name: string, call: Hook, second: 'asked' | 'memory' | undefined): Hook {
    const { contract } = this;
    const { header, secondHeader } = contract;
    let strictCalls = STRICT_CALLS;
    return (a, b, c, d) => {
      const isStrict = strictCalls > 0;
      if (isStrict) strictCalls--;
      copyHeader(b as Header, header.plain);
      if (second) copyHeader(c as Header, secondHeader.plain);
      const result = isStrict
        ? call(a, header.strict, second ? secondHeader.strict : c, d)
        : call(a, header.values, second ? secondHeader.values : c, d);
      if (second === 'asked' && !isSameHeader(c as Header, secondHeader.plain))
        throw contract.broken('`asked` is only read', `${name} changed it; only \`header\` travels on`);
      if (second === 'memory') copyHeader(secondHeader.plain, c as Header);
      contract.keep(name, header.plain, b as Header);
      return result;
    };
  }
}

const isSame = (a: Chunk, b: Chunk): boolean =>
  a.id === b.id && a.title === b.title && a.rendition === b.rendition && a.index === b.index && a.size === b.size;

function isSameHeader(a: Header, b: Header): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** The same definition, but whatever it does against the contract throws a ContractError under `name`. */
export function guard(
  definition: Definition,
  name: string,
  sourceOf: (error: unknown) => string | undefined,
): Definition {
  const onPath = definition.kind === 'replacement' ? undefined : definition;
  const contract = new Contract(name, onPath?.fields ?? [], sourceOf);
  // All routers get the one object of parameters.
  const call = (what: string, hook: unknown, params: object, ...before: unknown[]): unknown =>
    contract.entry(what, hook as Hook, definition)(...before, Object.freeze(params));
  const listOf =
    (key: 'needs' | 'uses') =>
    (params: Values<Parameters>): string[] => {
      const wanted = definition[key] ?? [];
      const listed = typeof wanted === 'function' ? call(key, wanted, params) : wanted;
      const fault = needsFault(listed);
      if (fault) throw contract.broken(NEEDS_RULE, fault);
      return listed as string[];
    };
  const [needs, uses] = [listOf('needs'), listOf('uses')];
  const create = (router: Router, params: Values<Parameters>): unknown => {
    const own = new Guard(contract);
    const seen = own.router(router, [...needs(params), ...uses(params)]);
    return own.hooks('create', call('create', definition.create, params, seen), HOOKS[definition.kind]);
  };
  const viewer =
    onPath?.viewer &&
    ((params: Values<Parameters>) =>
      new Guard(contract).hooks('viewer', call('viewer', onPath.viewer, params), VIEWER_HOOKS));
  return { ...definition, needs, uses, create, ...(viewer && { viewer }) } as Definition;
}
