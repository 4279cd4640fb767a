import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import { type Channel, fetchDocument } from '../client/documents.js';
import type { Endpoint } from '../client/endpoint.js';
import { FetchError, type Persistence, Session } from '../client/session.js';
import type { Verifier } from '../client/verifier.js';
import {
  DOCUMENT_VERSION,
  type FileRecord,
  fileRecordSchema,
  type OriginKind,
  originSchema,
} from '../content/documents.js';
import {
  answerSchema,
  forwardedHeaders,
  type HttpAnswer,
  headerText,
  MOST_QUESTION_BYTES,
  newSealingKey,
  oldestAccepted,
  type Question,
  unseal,
} from '../content/exchange.js';
import { decodePath } from '../content/paths.js';
import { Variants } from '../content/variants.js';
import { aboutName, privateName } from '../wire/convention.js';
import { withParameters } from '../wire/interest.js';
import type { Name } from '../wire/name.js';
import { OriginHealth } from './health.js';
import { folderResource, type Resource } from './resource.js';

const LONGEST_PATH = 4096;
const MOST_RECORD_BYTES = 32_000_000;
/** Seconds for which a silent origin is asked, in case it is back, while the viewer is served from memory. */
const BRIEFLY = 2;

/** An HTTP origin's answer, and when it came on the clock of `performance.now`. */
interface TimedAnswer {
  answer: HttpAnswer;
  receivedAt: number;
}

const ageOf = ({ answer, receivedAt }: TimedAnswer): number =>
  (answer.shared?.age ?? 0) + (performance.now() - receivedAt) / 1000;

function httpResource(dated: TimedAnswer, key?: string): Resource {
  const { status, headers, problem, shared, stream } = dated.answer;
  if (shared) {
    return {
      status,
      headers: { ...headers, age: String(Math.floor(ageOf(dated))) },
      size: shared.file.size,
      file: shared.file,
    };
  }
  if (stream && key) return { status, headers, size: stream.size ?? Infinity, stream: { id: stream.id, key } };
  return { status, headers: {}, size: 0, problem: problem ?? 'the origin gave no body' };
}

/** Looks URLs up at the origin. While that is silent, it goes by what was last known. */
export class Directory {
  private kind: OriginKind | undefined = undefined;
  private readonly health = new OriginHealth(() => this.ask((channel) => this.askKind(channel), BRIEFLY));
  private readonly records = new LRUCache<string, FileRecord>({
    maxSize: MOST_RECORD_BYTES,
    sizeCalculation: (_, path) => path.length + 400,
  });
  private readonly answers = new Variants<TimedAnswer>();
  private readonly sessions = new Set<Session>();

  constructor(
    private readonly endpoint: Endpoint,
    private readonly prefix: Name,
    private readonly verifier: Verifier,
    private readonly access: Persistence['access'],
  ) {}

  /**
   * `target` is the path and query under the origin's folder, as in a URL. Undefined if the folder has no such file.
   * With `awaited`, a version whose chunks do not come, the origin is asked in any case. Rejects with a `FetchError`.
   */
  async find(target: string, request: IncomingMessage, awaited?: number): Promise<Resource | undefined> {
    this.kind ??= (await this.present((channel) => this.askKind(channel)))?.value;
    if (this.kind === 'http') {
      try {
        return await this.findResponse(target, request, awaited);
      } catch (error) {
        if (!(error instanceof FetchError && error.kind === 'refused')) throw error;
      }
    }
    // An origin may come back as the other kind.
    const path = decodePath(target.split('?')[0]);
    if (path.length > LONGEST_PATH) return undefined;
    const { kind = 'folder', file } = await this.findFile(path);
    if (kind === 'http') {
      this.kind = kind;
      return this.findResponse(target, request, awaited);
    }
    this.kind = kind;
    return folderResource(path, file);
  }

  close(): void {
    for (const session of this.sessions) session.close();
  }

  private async ask<T>(fetch: (channel: Channel) => Promise<T>, patience?: number): Promise<T> {
    const session = new Session(this.endpoint, { access: this.access, ...(patience && { patience }) });
    this.sessions.add(session);
    try {
      return await fetch({ session, verifier: this.verifier });
    } finally {
      this.sessions.delete(session);
      session.close();
    }
  }

  /** Undefined if the origin is silent. */
  private present<T>(fetch: (channel: Channel) => Promise<T>): Promise<{ value: T } | undefined> {
    return this.health.unlessSilent(this.ask(fetch, this.health.isSilent ? BRIEFLY : undefined));
  }

  private async askKind(channel: Channel): Promise<OriginKind> {
    try {
      return (await fetchDocument(channel, aboutName(this.prefix, 'origin'), originSchema)).kind;
    } catch (error) {
      // An origin of release 0.1 does not know the question.
      if (error instanceof FetchError && error.kind === 'refused') return 'folder';
      throw error;
    }
  }

  private async findFile(path: string): Promise<FileRecord> {
    const fetch = async (channel: Channel, mustBeFresh = true): Promise<FileRecord> => {
      const record = await fetchDocument(channel, aboutName(this.prefix, 'file', path), fileRecordSchema, mustBeFresh);
      this.records.set(path, record);
      return record;
    };
    const present = await this.present(fetch);
    return present?.value ?? this.records.get(path) ?? this.ask((channel) => fetch(channel, false));
  }

  private async findResponse(target: string, request: IncomingMessage, awaited?: number): Promise<Resource> {
    const question: Question = {
      ...{ formatVersion: DOCUMENT_VERSION, key: newSealingKey(), target, headers: forwardedHeaders(request.headers) },
      range: request.method === 'HEAD' ? 'bytes=0-0' : request.headers.range,
      ifRange: headerText(request.headers['if-range']),
      awaited,
    };
    const known = this.answers.get(question);
    const terms = known?.answer.shared;
    // The age was rounded down.
    const isFresh = known && terms && ageOf(known) + 1 < Math.min(terms.lifetime, oldestAccepted(question.headers));
    if (isFresh && awaited === undefined) return httpResource(known);
    const parameters = Buffer.from(JSON.stringify(question));
    if (parameters.length > MOST_QUESTION_BYTES) {
      const status = target.length > MOST_QUESTION_BYTES / 2 ? 414 : 431;
      return { status, headers: {}, size: 0, problem: 'the request does not fit in an Interest' };
    }
    const fetch = (channel: Channel): Promise<TimedAnswer> => this.put(question, parameters, channel);
    const mayStandIn = known && (isFresh || (terms?.mayBeStale && known.answer.status === 200));
    return httpResource(
      mayStandIn ? ((await this.present(fetch))?.value ?? known) : await this.ask(fetch),
      question.key,
    );
  }

  private async put(question: Question, parameters: Buffer, { session, verifier }: Channel): Promise<TimedAnswer> {
    const { data } = await session.fetch(withParameters(privateName(this.prefix), parameters));
    const receivedAt = performance.now();
    await verifier.check(data);
    const text = String(unseal(data.content, question.key));
    let answer: HttpAnswer;
    try {
      answer = answerSchema.parse(JSON.parse(text));
    } catch {
      throw new FetchError('invalid', 'the origin sent an answer that this release does not read');
    }
    // The awaited version need not be the present one.
    if (answer.shared && answer.shared.file.version === question.awaited) return { answer, receivedAt };
    if (answer.shared) this.answers.set(question, answer.shared.vary, { answer, receivedAt }, text.length);
    else if (answer.status < 500) this.answers.delete(question);
    return { answer, receivedAt };
  }
}
