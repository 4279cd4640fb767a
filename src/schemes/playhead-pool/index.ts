import type { Chunk } from '../../core/chunk.js';
import { defineScheme } from '../../core/definition.js';
import { clearHeader } from '../../core/header.js';
import type { Routers } from '../../core/knowledge.js';
import { type Header, type Router, TO_ORIGIN, VIEWER_FACE } from '../../core/scheme.js';
import { Column } from '../../core/structures/column.js';
import { addHop, KEEPER_FIELDS, Keeper, ROUTE, SAVE, within } from '../playhead/keeper.js';
import { HopCost } from './hop-cost.js';
import { Prospects } from './prospects.js';
import { Stripes } from './stripes.js';

/** On an Interest: the chunks that its viewer has played without a break. Only its first router sees them all. */
const RUN = 3;
/** On an Interest: what the latest router made of it. */
const STAGE = 4;
const VALUED = 1;
const PASSED_ON = 2;
const AT_HOME = 3;
const PAST_HOME = 4;
/** On Data: 0 if it is from the origin and its home has declined it, or one of the two below. */
const OUTCOME = 5;
const KEPT_AT_HOME = 1;
const FOUND = 2;
/** On Data: the hops that it has yet to go before a copy of it might pay. */
const PAYS_AFTER = 6;
const NEVER = 1000;

/** A detour's hops count this many times, since a chunk that its home keeps is not sure to bring a hit. */
const DETOUR_WEIGHT = 1.5;
/** Up to about this share of a chunk's Interests pass any one router on the way to its home. */
const PASSING_SHARE = 0.3;
/** A settled home assumes the usual share, since the further favourites cost much work and seldom get a copy. */
const USUAL_PASSING_SHARE = 0.1;
/** How strongly the homes lean towards the centre, for each unit of `hopWeight` and at most. */
const BIAS_PER_WEIGHT = 5;
const MOST_BIAS = 4;
/** With a prospect as good as this, the home is asked however far it is. */
const SURE = 0.9;
/** The hops that a copy saves count this many times, since a router sees its demand only while the file is a favourite. */
const COPY_WEIGHT = 2;
const LONGEST_RUN = 1e9;

/**
 * Every chunk has a home, to which its Interests go before they go to the origin. A hit there spares the origin, and a
 * hit on the way there spares only hops. Each router weighs the two in one ranking, so no share of a store is set aside.
 */
class Pool extends Keeper {
  private readonly routers: Routers;
  private readonly homes: Stripes;
  private readonly hopCost: HopCost;
  private readonly prospects = new Prospects();
  /** For each home: the sources whose Interests have come through here on their way to it. */
  private readonly passing = new Column();
  /** Whether the Interest in hand merely passes. It may find a copy here, but the router learns nothing from it. */
  private isPassing = false;

  constructor(router: Router, savesRequests: boolean, hopWeight: number) {
    super(router, savesRequests);
    this.routers = router.knowledge.routers;
    this.hopCost = new HopCost(this.routers, hopWeight);
    this.homes = new Stripes(this.routers, router.id, Math.min(BIAS_PER_WEIGHT * hopWeight, MOST_BIAS));
  }

  onInterest(chunk: Chunk, header: Header, face: number): void {
    const { router } = this;
    this.isPassing = true;
    if (header[STAGE] >= AT_HOME || router.isOrigin) {
      header[STAGE] = PAST_HOME;
      return;
    }
    const home = this.homes.of(chunk);
    // A copy on the way saves so little that, in a full store, only the chunks in most demand are worth valuing.
    if (home === router.id || this.prospects.takeFavour(chunk) || router.store.fits(chunk)) {
      this.isPassing = false;
      header[STAGE] = VALUED;
      this.observe(chunk, header, face, 0, within(header[RUN], LONGEST_RUN) | 0);
      this.passing.set(home, this.passing.get(home) | (1 << this.source));
      if (face === VIEWER_FACE) header[RUN] = this.signals.run;
    } else {
      header[STAGE] = PASSED_ON;
      addHop(header, face);
      if (face === VIEWER_FACE && chunk.index > 0) header[RUN] = this.trackViewer(chunk);
    }
  }

  override onHit(slot: number, chunk: Chunk): void {
    if (this.isPassing) return;
    if (this.homes.of(chunk) !== this.router.id) this.prospects.favour(chunk);
    this.hopCost.onAnswer(false);
    super.onHit(slot, chunk);
  }

  override onMiss(chunk: Chunk): void {
    if (!this.isPassing) super.onMiss(chunk);
  }

  nextHop(chunk: Chunk, header: Header, _face: number, detours: number): number {
    if (header[STAGE] === PAST_HOME) return TO_ORIGIN;
    const home = detours > 0 ? this.router.id : this.homes.of(chunk);
    if (home === 0) return TO_ORIGIN;
    if (home === this.router.id) {
      header[STAGE] = AT_HOME;
      return detours > 0 ? TO_ORIGIN : this.router.towards(home);
    }
    if (this.isWorthAsking(home, chunk)) return this.router.towards(home);
    // The homes have been declining this file's chunks, so the detour would be in vain.
    this.prospects.onUnasked(chunk);
    header[STAGE] = AT_HOME;
    return TO_ORIGIN;
  }

  override onServe(chunk: Chunk, header: Header): void {
    if (this.isPassing) clearHeader(header);
    else super.onServe(chunk, header);
    header[OUTCOME] = this.router.isOrigin ? 0 : FOUND;
    header[PAYS_AFTER] = this.isPassing ? NEVER : this.hopsToPay(chunk);
  }

  onData(chunk: Chunk, header: Header, asked: Header, face: number): boolean {
    const stage = asked[STAGE];
    if (stage === PAST_HOME) return false;
    if (--header[PAYS_AFTER] <= 0) this.prospects.favour(chunk);
    const wasSentHome = asked[ROUTE] === VIEWER_FACE && stage !== AT_HOME;
    if (wasSentHome && chunk.index > 0) this.prospects.onOutcome(chunk, header[OUTCOME] !== 0);
    if (stage === PASSED_ON) return false;

    this.exchangeShare(chunk, header, face);
    this.hopCost.onAnswer(header[OUTCOME] !== FOUND);
    const keeps = this.stillWants(chunk, asked);
    if (keeps && stage === AT_HOME) {
      header[OUTCOME] ||= KEPT_AT_HOME;
      header[PAYS_AFTER] = this.hopsToPay(chunk);
    }
    return keeps;
  }

  override assess(chunk: Chunk): void {
    const { routers, hopCost } = this;
    const { id } = this.router;
    const home = this.homes.of(chunk);
    const isCopy = home !== 0 && home !== id;
    const hops = isCopy ? COPY_WEIGHT * routers.hops(id, home) : routers.originHops(id, chunk.title);
    super.assess(chunk);
    this.gain *= (isCopy ? 0 : 1) + (hops < Infinity ? hopCost.value * hops : 0);
    this.bypassers = this.signals.sources.all & ~this.passing.get(home);
  }

  /** Follows a viewer of this router, whose request is not valued here, and returns its run. */
  private trackViewer(chunk: Chunk): number {
    const { signals } = this;
    signals.traffic.tick();
    signals.track(chunk, signals.sources.of(VIEWER_FACE), 0, 0);
    return signals.run;
  }

  /** How far from here a copy of the chunk just valued must be, to save as much as the cheapest chunk in a store. */
  private hopsToPay(chunk: Chunk): number {
    super.assess(chunk);
    const share = this.ranking.isSettled ? USUAL_PASSING_SHARE : PASSING_SHARE;
    const worthPerHop = COPY_WEIGHT * share * this.ranking.demand * this.gain * this.hopCost.value;
    return Math.ceil(Math.min(NEVER, 1 / worthPerHop)) | 0;
  }

  /** Sets the chance of sparing the origin against the cost of the detour. */
  private isWorthAsking(home: number, chunk: Chunk): boolean {
    const { routers } = this;
    const { id } = this.router;
    this.prospects.read(chunk);
    const prospect = this.prospects.chance;
    if (prospect >= SURE) return true;
    const cost = DETOUR_WEIGHT * this.hopCost.value;
    const hops = routers.hops(id, home);
    // At worst the detour is there and back.
    if (cost * 2 * hops <= prospect) return true;
    const detour = hops + (1 - prospect) * routers.originHops(home, chunk.title) - routers.originHops(id, chunk.title);
    return !(cost * detour > prospect);
  }
}

export const playheadPool = defineScheme({
  name: 'playhead-pool',
  summary: 'Routers share their room: each chunk has a home, and is also kept nearer where that saves enough hops',
  params: {
    hopWeight: {
      default: 0.2,
      min: 0,
      max: 100,
      about: 'how much hops count against origin load; with 0 only the origin load counts',
    },
    save: SAVE,
  },
  fields: [...KEEPER_FIELDS, 'run', 'stage', 'outcome', 'paysAfter'],
  needs: ['routers'],
  everyRouter: true,
  create: (router, { hopWeight, save }) => new Pool(router, save === 'requests', hopWeight),
});
