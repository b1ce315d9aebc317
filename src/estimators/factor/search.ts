// The evolutionary search: add assets, try a factor, and go on until neither works. It is §6.4 of Carvalho (2006),
// Structure and Sparsity in High-Dimensional Multivariate Analysis.
import type { Context } from '../../core/context.js';
import { column, rowView, submatrix } from '../../numerics/matrix.js';
import { dot, maxAbs, range, sum } from '../../numerics/vector.js';
import {
  emptyCandidate,
  withFactor,
  withFounders,
  withMembers,
  withSparsestRotation,
  withTerms,
  type Candidate,
  type Fitted,
} from './candidate.js';
import { exposures, impliedCovariance, runSampler, termRoot, type Estimate } from './estimate.js';
import { gatherEvidence, type Evidence, type Observations } from './evidence.js';
import type { Plan } from './options.js';
import { screenBySampler, screenByShortcut, seedFactors, termValues } from './proposals.js';

/** The seeds that must fail before the search decides that there is no further factor. */
const TRIALS = 3;
/** A trial factor with this many assets, but too few to be kept, may call on outside assets. */
const PROMISING = 3;
/** A member with no inclusion probability above this is dropped. */
const DROP_BELOW = 0.5;

export const ACTIONS = ['start', 'add-assets', 'add-factor', 'reject-factor', 'drop-factor', 'drop-assets'] as const;

export interface SearchStep {
  action: (typeof ACTIONS)[number];
  /** Columns of the panel: those added or dropped, or those that load on the factor. */
  assets: number[];
  /** The model's size after the step. */
  factorCount: number;
  assetCount: number;
}

export class Search {
  readonly history: SearchStep[] = [];
  model: Fitted;
  /** The limit that ended the search while there was more to add. */
  limit: 'maxFactors' | 'maxAssets' | undefined;
  /** Dropped since the last new factor. Keeping them out makes the search end. */
  private readonly barred: Set<number> = new Set();
  /** The most supported terms that a new factor has led to. The next must beat it, so no two steps undo each other. */
  private record: number = 0;
  private readonly regressors: number;

  constructor(
    private readonly observations: Observations,
    private readonly plan: Plan,
    private readonly context: Context,
  ) {
    this.regressors = plan.regressors.length;
    this.model = this.fit(emptyCandidate(plan.start, this.regressors));
    while (this.factors < plan.factors) this.model = this.fit(withFactor(this.model, this.startingSeed(), 0));
    if (this.factors > 1) this.model = this.rotate(this.model, 0);
    this.placeFounders();
    this.note('start', plan.start);
  }

  get factors(): number {
    return this.model.state.loadings.cols - this.regressors;
  }

  run(): void {
    for (;;) {
      this.limit = undefined;
      const grew = this.addAssets();
      if (this.addFactor() || grew) continue;
      // Nothing is dropped earlier: an asset that loads on no factor yet may belong to the next one.
      this.dropFactors();
      const madeRoom = this.dropAssets() && this.limit === 'maxAssets';
      if (!madeRoom) return;
    }
  }

  /**
   * Judges the model again by the final chains' `estimate`, and drops the factors that it does not support. Returns
   * whether there were any. A trial's short chain can overrate a factor, or hold on to one that is dying.
   */
  prune(estimate: Estimate): boolean {
    const judged = { ...this.model, estimate };
    if (this.supported(judged).length === estimate.loadings.cols) return false;
    this.model = judged;
    this.dropFactors();
    this.dropAssets();
    return true;
  }

  /** The founders of the factors on which too few assets load. */
  unsupported(estimate: Estimate): number[] {
    const { members, state } = this.model;
    const support = (factor: number): number =>
      this.loadedOn({ members, state, estimate }, this.regressors + factor).length;
    return state.founders.filter((_, factor) => support(factor) < this.plan.minAssetsPerFactor).map((g) => members[g]);
  }

  private evidence(members: number[]): Evidence {
    return gatherEvidence(this.observations, this.plan.regressors, members);
  }

  /** `share` shortens a chain that only lets a fitted model adjust. */
  private fit({ members, state }: Candidate, share: number = 1): Fitted {
    const { prior, searchIterations } = this.plan;
    const iterations = Math.ceil(share * searchIterations);
    const estimate = runSampler(state, this.evidence(members), prior, iterations, this.context.random);
    return { members, state, estimate };
  }

  private note(action: SearchStep['action'], assets: number[]): void {
    this.history.push({ action, assets, factorCount: this.factors, assetCount: this.model.members.length });
    // How long a search runs is not known beforehand.
    this.context.progress(this.history.length / (this.history.length + 20));
  }

  private rotate(model: Fitted, keptFounders: number): Fitted {
    const { rows } = this.observations.rows;
    return this.fit(withSparsestRotation(model, this.regressors, keptFounders, rows, this.context.random), 0.5);
  }

  /** Fits the model under founders for all its factors. */
  private settle(model: Fitted): void {
    this.model = this.fit(withFounders(model, this.regressors, this.plan.founders), 0.5);
  }

  /** Puts first the factors on which the given founders load most. */
  private placeFounders(): void {
    const { members, estimate } = this.model;
    const order = range(this.regressors);
    const rest = range(estimate.loadings.cols).slice(this.regressors);
    for (const founder of this.plan.founders) {
      const row = rowView(estimate.loadings, members.indexOf(founder)).map(Math.abs);
      const best = rest.reduce((winner, j) => (row[j] > row[winner] ? j : winner));
      order.push(...rest.splice(rest.indexOf(best), 1));
    }
    const reordered = this.plan.founders.length > 0 && withTerms(this.model, [...order, ...rest], 0);
    this.settle(reordered ? this.fit(reordered) : this.model);
  }

  private seeds(): Generator<Float64Array> {
    const { members, estimate } = this.model;
    const root = termRoot(this.observations, this.plan.regressors, estimate.loadings.cols);
    const covariance = impliedCovariance(exposures(estimate.loadings, root, this.regressors), estimate.noise);
    return seedFactors(this.evidence(members), covariance);
  }

  private startingSeed(): Float64Array {
    const [seed = new Float64Array(this.model.members.length)] = this.seeds();
    return seed;
  }

  private loadedOn({ members, estimate }: Fitted, term: number): number[] {
    const probabilities = column(estimate.inclusion, term);
    return members.filter((_, g) => probabilities[g] > this.plan.threshold);
  }

  /** The terms to keep: the regressors, the factors of given founders, and those that enough assets load on. */
  private supported(model: Fitted): number[] {
    const { founders, minAssetsPerFactor } = this.plan;
    return range(model.state.loadings.cols).filter(
      (j) => j < this.regressors + founders.length || this.loadedOn(model, j).length >= minAssetsPerFactor,
    );
  }

  /** The outside assets to add next: those that load on any term from `firstTerm` on, as far as there is room. */
  private recruit(model: Fitted, firstTerm: number): number[] {
    const { observations, plan } = this;
    const inside = new Set(model.members);
    const outside = plan.candidates.filter((asset) => !inside.has(asset) && !this.barred.has(asset));
    if (outside.length === 0 || model.state.loadings.cols === 0) return [];
    const { rows } = observations;
    const terms = termValues(rows, [...plan.regressors, ...model.members], model.estimate);
    const outsiders = submatrix(rows, range(rows.rows), outside);
    const inclusion =
      plan.screening === 'shortcut'
        ? screenByShortcut(outsiders, terms, model.estimate, plan)
        : screenBySampler(outsiders, terms, plan, this.context.random);
    // Probabilities often round to 1. The closer correlation with a term then goes first.
    const units = range(terms.cols).map((j) => column(terms, j));
    const closeness = (g: number): number => {
      const own = column(outsiders, g);
      return Math.max(...units.map((term) => dot(term, own) ** 2 / dot(term, term) || 0));
    };
    const eligible = outside
      .map((asset, g) => ({ asset, g, probability: maxAbs(rowView(inclusion, g).subarray(firstTerm)) }))
      .filter(({ probability }) => probability > plan.threshold)
      .map((entry) => ({ ...entry, closeness: closeness(entry.g) }))
      .sort((a, b) => b.probability - a.probability || b.closeness - a.closeness);
    const room = Math.max(0, (plan.maxAssets ?? Infinity) - inside.size);
    if (room === 0 && eligible.length > 0) this.limit = 'maxAssets';
    return eligible.slice(0, Math.min(room, plan.assetsPerStep)).map(({ asset }) => asset);
  }

  private addAssets(): boolean {
    const { plan, model } = this;
    const added = this.recruit(model, 0);
    if (added.length === 0) return false;
    const grown = withMembers(model, [...model.members, ...added]);
    // The newcomers may be better founders.
    this.settle(this.fit(withTerms(grown, range(grown.state.loadings.cols), plan.founders.length), 0.5));
    this.note('add-assets', added);
    return true;
  }

  /** The founders that the search chose are released for the trial, and chosen again after it. */
  private addFactor(): boolean {
    const { plan, model } = this;
    if (this.factors + 1 >= model.members.length) return false;
    const newest = model.state.loadings.cols;
    const supported = this.supported(model).length;
    let trials = 0;
    for (const seed of this.seeds()) {
      let trial = this.fit(withFactor(model, seed, plan.founders.length));
      const found = this.loadedOn(trial, newest).length;
      const recruits = found >= PROMISING && found < plan.minAssetsPerFactor ? this.recruit(trial, newest) : [];
      if (recruits.length > 0) trial = this.fit(withMembers(trial, [...trial.members, ...recruits]));
      const loaded = this.loadedOn(trial, newest);
      // A factor that only takes over another's assets is no gain.
      if (loaded.length >= plan.minAssetsPerFactor && this.supported(trial).length > Math.max(supported, this.record)) {
        if (this.factors >= plan.maxFactors) {
          this.limit = 'maxFactors';
          return false;
        }
        this.record = this.supported(trial).length;
        this.barred.clear();
        this.settle(this.rotate(trial, plan.founders.length));
        this.note('add-factor', loaded);
        if (recruits.length > 0) this.note('add-assets', recruits);
        return true;
      }
      this.note('reject-factor', loaded);
      if (++trials === TRIALS) break;
    }
    return false;
  }

  private dropFactors(): void {
    for (;;) {
      const { model } = this;
      const terms = range(model.state.loadings.cols);
      const kept = this.supported(model);
      const weak = terms.filter((j) => !kept.includes(j));
      if (weak.length === 0) return;
      // One at a time: two weak factors may be halves of one.
      const support = (j: number): number => sum(column(model.estimate.inclusion, j));
      const weakest = weak.reduce((least, j) => (support(j) < support(least) ? j : least));
      const others = terms.filter((j) => j !== weakest);
      this.settle(this.fit(withTerms(model, others, this.plan.founders.length)));
      this.note('drop-factor', this.loadedOn(model, weakest));
    }
  }

  private dropAssets(): boolean {
    const { members, estimate } = this.model;
    const dropped = members.filter((_, g) => maxAbs(rowView(estimate.inclusion, g)) < DROP_BELOW);
    if (dropped.length === 0) return false;
    for (const asset of dropped) this.barred.add(asset);
    const staying = members.filter((asset) => !this.barred.has(asset));
    this.model = this.fit(withMembers(this.model, staying));
    this.note('drop-assets', dropped);
    return true;
  }
}
