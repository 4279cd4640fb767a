import type { Chunk } from '../../core/chunk.js';
import { FRACTION } from '../../core/layout.js';
import type { Random } from '../../core/random.js';
import { NONE, Records, withRoom } from '../../core/structures/column.js';
import { KeyTable } from '../../core/structures/key-table.js';
import type { Audience } from './audience.js';
import { exp2, log2 } from './logarithm.js';
import { Model, OUTPUTS } from './model.js';
import { SIGNALS, type Signals } from './signals.js';

/** In rounds: how long a chunk might be kept for a request that does not come. One for each output of the model. */
export const HORIZONS = [32, 4, 0.5];
/** In doublings: how much better a short horizon must be than the longest, and the shortest than the next. Each costs reviews. */
const SHORT_MARGIN = 0.25;
const SHORTEST_MARGIN = 0.1;

const MOST_EXAMPLES = 4096;
const FEWEST_EXAMPLES = 64;
/** The examples are replaced in about this many rounds or this many valuations, sooner in a young router, and at most one for each step of training. */
const SAMPLED_ROUNDS = 256;
const SAMPLED_VALUATIONS = 300_000;
/** Bounds the error where a request that seemed certain never came. */
const MOST_EXPECTED = 8;

/** The requests of one viewer say much the same. So the model gets half its say only after this many arrivals. */
const HALF_TRUST = 300;
/** For the same reason an arrival earns more turns of training than another request, and these may be saved up. */
const TURNS_PER_ARRIVAL = 16;
const TURNS_PER_REQUEST = 0.2;
const MOST_TURNS = 256;
/** The steps of training in a turn fall from the most to the least. The router is young for this many requests or rounds. */
const MOST_STEPS = 3;
const LEAST_STEPS = 0.06;
const YOUNG_STEPS = 0.8;
const YOUNG_REQUESTS = 80_000;
const YOUNG_ROUNDS = 16;

const ANSWER_BITS = 10;
/**
 * An answer is used again as often as its variance goes into a tolerance, which grows with the square of the chunk's
 * distance from the threshold. All are in doublings.
 */
const TOLERANCE = 0.1;
const FAR_TOLERANCE = 0.1;
const MOST_USES = 64;

/** What is known of an example besides its signals. */
enum Fact {
  Guess = 0,
  Begun = 1,
  /** The requests that passed until one was for the chunk, or NONE. */
  Waited = 2,
  /** Its slot among those that wait. */
  Slot = 3,
  Width = 4,
}

/** The model's latest answer for the chunks of one kind. */
enum Answer {
  /** The correction for the longest horizon, and what the best short one adds. */
  Lasting = 0,
  Extra = 1,
  Horizon = 2,
  Variance = 3,
  Uses = 4,
  Width = 5,
}

/**
 * Learns a chunk's hit density: the hits that keeping it brings, over the rounds for which it takes up room. A sample
 * of the chunks that are valued become examples, and each example waits for its chunk's next request, whether the chunk
 * is stored or not. The model corrects the guess of `Signals` by Poisson regression on those waits. An example that is
 * still waiting is evidence too, so learning begins long before the first horizon has passed.
 */
export class Forecast {
  /** Of the chunk last valued: its density if it is kept for the longest horizon, and for the best one. */
  lasting = FRACTION;
  density = FRACTION;
  horizon = 0;
  /** The density at which the chunk in hand would just be worth its room. Far from that, a rough answer will do. */
  threshold = FRACTION;
  private readonly model: Model;
  private readonly answers = new Float32Array(Answer.Width << ANSWER_BITS);
  private examples = 0;
  private inputs = new Float32Array(0);
  private facts = new Float64Array(0);
  /** The ids of the chunks that examples wait for, once for each example. */
  private readonly waiting = new KeyTable();
  private readonly exampleAt = new Records(1);
  private untilExample = 0;
  private examplesDue = 0;
  private turns = FRACTION;
  private steps = FRACTION;
  private arrivals = 0;

  constructor(
    private readonly signals: Signals,
    private readonly random: Random,
  ) {
    this.model = new Model(random);
  }

  /** Below 1 while the model is young, and changes quickly. */
  get maturity(): number {
    const { requests, round } = this.signals.traffic;
    return requests / Math.max(YOUNG_REQUESTS, YOUNG_ROUNDS * round);
  }

  onRequest(id: number): void {
    if (this.signals.mayBeAwaited) this.endWaits(id);
    const isArrival = this.signals.audience?.isArrival ?? true;
    if (isArrival) this.arrivals++;
    this.turns = Math.min(MOST_TURNS, this.turns + (isArrival ? TURNS_PER_ARRIVAL : TURNS_PER_REQUEST));
    if (this.turns >= 1 && this.examples >= FEWEST_EXAMPLES) this.takeTurn();
  }

  /** Values the chunk for which the signals have just made a guess. */
  value(chunk: Chunk, audience: Audience | undefined): void {
    const { signals, answers } = this;
    const at = (signals.kindOf(chunk) >>> (32 - ANSWER_BITS)) * Answer.Width;
    const isExample = --this.untilExample < 0 && this.wantsExample();
    if (isExample || --answers[at + Answer.Uses] < 0) this.ask(chunk, audience, at, isExample);
    const lasting = signals.guess + answers[at + Answer.Lasting];
    const extra = answers[at + Answer.Extra];
    this.horizon = extra > SHORT_MARGIN ? answers[at + Answer.Horizon] | 0 : 0;
    this.lasting = exp2(lasting);
    this.density = extra > SHORT_MARGIN ? exp2(lasting + extra) : this.lasting;
  }

  /** Runs the model. The better its answers for chunks of this kind have agreed, the more often this one is used again. */
  private ask(chunk: Chunk, audience: Audience | undefined, at: number, isExample: boolean): void {
    const { signals, model, answers } = this;
    const { outputs } = model;
    signals.describe(chunk, audience);
    if (isExample) this.addExample(chunk);
    model.predict(signals.values, 0);
    const doubt = HALF_TRUST / this.arrivals;
    const trust = 1 / (1 + doubt * doubt);
    const horizon = outputs[2] > outputs[1] + SHORTEST_MARGIN ? 2 : 1;
    const lasting = trust * outputs[0];
    const extra = Math.max(0, trust * outputs[horizon] - lasting);
    const change = lasting + extra - answers[at + Answer.Lasting] - answers[at + Answer.Extra];
    const variance = answers[at + Answer.Variance] + (change * change - answers[at + Answer.Variance]) / 8;
    answers[at + Answer.Lasting] = lasting;
    answers[at + Answer.Extra] = extra;
    answers[at + Answer.Horizon] = horizon;
    answers[at + Answer.Variance] = variance;
    const distance = signals.guess + lasting + extra - log2(this.threshold);
    const tolerance = (TOLERANCE + FAR_TOLERANCE * distance * distance) * Math.min(1, 0.3 + this.maturity);
    answers[at + Answer.Uses] = Math.min(MOST_USES, tolerance / (variance + 1e-6));
  }

  private endWaits(id: number): void {
    const { waiting, facts } = this;
    for (let slot = waiting.find(id); slot !== NONE; slot = waiting.find(id)) {
      const at = this.exampleAt.get(slot, 0) * Fact.Width;
      facts[at + Fact.Waited] = this.signals.traffic.requests - facts[at + Fact.Begun];
      waiting.remove(slot);
    }
  }

  /** Draws the time of the next example, and says whether training has used enough of them to want this one. */
  private wantsExample(): boolean {
    const { requests, round } = this.signals.traffic;
    const span = Math.min(requests / 3, Math.max(SAMPLED_ROUNDS * round, SAMPLED_VALUATIONS));
    this.untilExample = this.random.below(Math.min((2 * span) / MOST_EXAMPLES, 1e9));
    return this.examples < MOST_EXAMPLES || this.examplesDue >= 1;
  }

  private addExample(chunk: Chunk): void {
    const { traffic, values, guess } = this.signals;
    this.signals.markAwaited(chunk);
    this.examplesDue = Math.max(0, this.examplesDue - 1);
    const isNew = this.examples < MOST_EXAMPLES;
    const example = isNew ? this.examples++ : this.random.below(MOST_EXAMPLES);
    if (isNew) {
      this.inputs = withRoom(this.inputs, this.examples * SIGNALS);
      this.facts = withRoom(this.facts, this.examples * Fact.Width);
    }
    const { facts, inputs, waiting } = this;
    const at = example * Fact.Width;
    if (!isNew && facts[at + Fact.Waited] === NONE) waiting.remove(facts[at + Fact.Slot] | 0);
    const slot = waiting.add(chunk.id);
    this.exampleAt.reserve(slot);
    this.exampleAt.set(slot, 0, example);
    facts[at + Fact.Guess] = guess;
    facts[at + Fact.Begun] = traffic.requests;
    facts[at + Fact.Waited] = NONE;
    facts[at + Fact.Slot] = slot;
    for (let i = 0; i < SIGNALS; i++) inputs[example * SIGNALS + i] = values[i];
  }

  private takeTurn(): void {
    const { maturity } = this;
    this.turns--;
    this.steps += LEAST_STEPS + Math.min(MOST_STEPS, YOUNG_STEPS / (maturity * (1 + maturity)));
    for (; this.steps >= 1; this.steps--) this.train();
  }

  private train(): void {
    const { model, facts } = this;
    const { requests, roundsPerRequest } = this.signals.traffic;
    this.examplesDue = Math.min(MOST_EXAMPLES, this.examplesDue + 1);
    const example = this.random.below(this.examples);
    const at = example * Fact.Width;
    const hasCome = facts[at + Fact.Waited] !== NONE;
    const wait = (hasCome ? facts[at + Fact.Waited] : requests - facts[at + Fact.Begun]) * roundsPerRequest;
    model.predict(this.inputs, example * SIGNALS);
    for (let i = 0; i < OUTPUTS; i++) {
      const expected = exp2(facts[at + Fact.Guess] + model.outputs[i]) * Math.min(wait, HORIZONS[i]);
      model.errors[i] = Math.min(expected, MOST_EXPECTED) - (hasCome && wait <= HORIZONS[i] ? 1 : 0);
    }
    model.learn(this.inputs, example * SIGNALS);
  }
}
