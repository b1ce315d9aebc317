// Chooses spillovers by their tests: from the diagonal fit, admit the entries whose scores are significant, refit without
// a penalty, drop those that are no longer significant, and repeat until nothing changes.
import { normalQuantile } from '../../numerics/distributions.js';
import { clamp, range } from '../../numerics/vector.js';
import { withWorkspace } from '../../numerics/workspace.js';
import { typicalSteps } from './coordinates.js';
import { testEdges, testTogether, type Candidate, type TestedEdge } from './edge-tests.js';
import { edgesOf, feedbackAssets, keyOf, withoutEdges, type Edge } from './edges.js';
import { estimateBekk, stepInside } from './estimate.js';
import type { Bekk } from './filter.js';
import { bekkLikelihood } from './likelihood.js';
import { descend, finenessFor, type Estimate, type Problem, type Search } from './search.js';
import { addCarrySlopes, ownPersistences } from './stationarity.js';

export interface StepwiseSettings {
  student: boolean;
  /** The chance of any false edge where there is no spillover. */
  significance: number;
  /** The most for the final estimate. The refits that lead to it take a quarter. */
  iterations: number;
}

export interface Selection {
  estimate: Estimate;
  tests: TestedEdge[];
  threshold: number;
  /** From the diagonal fit to the last. */
  fits: { edges: number; loss: number }[];
  /** False if candidates were still passing when admissions ended. */
  complete: boolean;
  diagonal: Estimate;
}

/** For a second selection: the diagonal fit, and the pairs [to][from] that may have an edge. */
export interface Restriction {
  diagonal: Estimate;
  pairs: boolean[][];
}

type StoppingRule = Pick<Search, 'tolerance' | 'leastGain' | 'maxIterations'>;

/** For each asset and each of A and B, so many entries get the exact test. */
const SHORTLIST = 8;
/** The most entries from one source that are tested together. */
const LARGEST_GROUP = 16;
/** A spillover that is left out lends its neighbours a part of its score, so far weaker candidates wait their turn. */
const SHARE_OF_STRONGEST = 0.5;
/**
 * Spillovers from one source can be weak one by one and strong together. So the first rounds try entries at a lower bar,
 * which about this many pass by chance. To stay, an entry must reach the threshold.
 */
const TRIALS = { rounds: 4, byChance: 1.5, lowestBar: 2 };
/** After so many rounds, entries only leave. */
const ADMITTING_ROUNDS = 12;
/** An entry that has left so often stays out. */
const MOST_EXITS = 2;
/** A step's least gain is in log-likelihood for each parameter. The tests allow for what a rough fit leaves undone. */
const EFFORT = { rough: { tolerance: 2e-3, leastGain: 2e-4 }, final: { tolerance: 3e-4, leastGain: 1e-5 } };

/** The |z| that, of 2n(n − 1) entries which are all zero, `expected` pass on average. It is Bonferroni's bound. */
function barFor(assets: number, expected: number): number {
  return -normalQuantile(expected / (4 * assets * (assets - 1)));
}

/** The entries at zero with the steepest slopes, measured in typical steps at a fixed long-run covariance. */
function shortlist({ returns, target }: Problem, bekk: Bekk, pairs?: boolean[][]): Edge[] {
  const size = target.cols;
  const { slopes } = withWorkspace((space) => bekkLikelihood(space, returns, target)(bekk));
  addCarrySlopes(bekk, slopes.intercept, target, -1, slopes);
  const steps = typicalSteps(bekk, target);
  return (['a', 'b'] as const).flatMap((matrix) =>
    range(size).flatMap((to) => {
      const steepness = (from: number): number =>
        Math.abs(slopes[matrix].data[to * size + from] * steps[matrix].data[to * size + from]);
      return range(size)
        .filter((from) => from !== to && bekk[matrix].data[to * size + from] === 0 && (pairs?.[to][from] ?? true))
        .sort((first, second) => steepness(second) - steepness(first))
        .map((from): Edge => ({ matrix, to, from }))
        .slice(0, SHORTLIST);
    }),
  );
}

/** The first of each receiving asset. Entries of one row stand in for each other, so they come and go one at a time. */
function onePerRow<Tested extends Edge>(edges: Tested[]): Tested[] {
  return edges.filter(({ to }, k) => edges.findIndex((other) => other.to === to) === k);
}

const strength = ({ statistic }: TestedEdge): number => Math.abs(statistic);

const byStrength = (first: TestedEdge, second: TestedEdge): number => strength(second) - strength(first);

function weakest(fitted: TestedEdge[], threshold: number): TestedEdge[] {
  const weak = fitted.filter((edge) => strength(edge) < threshold);
  return onePerRow(weak.sort((first, second) => strength(first) - strength(second)));
}

function strongest(candidates: TestedEdge[]): TestedEdge[] {
  const ranked = candidates.toSorted(byStrength);
  return onePerRow(ranked.filter((edge) => strength(edge) >= SHARE_OF_STRONGEST * strength(ranked[0])));
}

/**
 * Spillovers from one source make their receivers move together, so that any one of them alone fits badly. Of each
 * source's candidates, this drops the weakest until all reach the bar given the others.
 */
function passingTogether(candidates: Candidate[], bar: number): TestedEdge[] {
  const sources = new Map<string, Candidate[]>();
  for (const edge of candidates.toSorted(byStrength)) {
    const key = `${edge.matrix} ${edge.from}`;
    sources.set(key, [...(sources.get(key) ?? []), edge].slice(0, LARGEST_GROUP));
  }
  return [...sources.values()].flatMap((group) => {
    for (; group.length > 1; group.pop()) {
      group = testTogether(group).sort(byStrength);
      if (group.every((edge) => strength(edge) >= bar)) return group;
    }
    return [];
  });
}

/** Fits the diagonals, the intercept and these edges. Losing an edge can leave the start outside the stationary region. */
function refit(
  problem: Problem,
  start: Bekk,
  edges: Edge[],
  effort: StoppingRule,
  progress: Search['progress'],
): Estimate {
  const barrierWeight = 0.005 * problem.target.cols;
  const search: Search = { form: 'diagonal', intercept: 'free', barrierWeight, round: 150, edges, ...effort, progress };
  // An asset at the cap that joins a cycle would start where the barrier is too steep to move.
  const own = ownPersistences(start);
  const capped = feedbackAssets(edges).some((asset) => own[asset] > (1 - 1e-5) * problem.maxPersistence);
  let estimate = descend(problem, capped ? stepInside(problem, start) : start, search);
  for (let share = 1e-4; estimate.loss === Infinity && share < 1; share *= 3)
    estimate = descend(problem, stepInside(problem, start, share), search);
  return estimate;
}

export function selectEdges(
  problem: Problem,
  { student, significance, iterations }: StepwiseSettings,
  progress: (fraction: number) => void,
  restriction?: Restriction,
): Selection {
  const size = problem.target.cols;
  const threshold = barFor(size, significance);
  const trialBar = clamp(barFor(size, TRIALS.byChance), Math.min(TRIALS.lowestBar, threshold), threshold);
  const effortOf = (
    { tolerance, leastGain }: typeof EFFORT.rough,
    fineness: number,
    maxIterations: number,
  ): StoppingRule => ({
    tolerance: fineness * tolerance,
    leastGain: (fineness ** 2 * leastGain * size * (size + 5)) / 2,
    maxIterations,
  });
  const rough = effortOf(EFFORT.rough, 1, iterations / 4);
  const first = { form: 'diagonal', varianceTargeting: false, student, ...rough } as const;
  const diagonal = restriction?.diagonal ?? estimateBekk(problem, first, (fraction) => progress(0.3 * fraction));
  let estimate = diagonal;
  let { evaluations } = estimate;
  const fits = [{ edges: 0, loss: estimate.loss }];
  const exits = new Map<string, number>();
  const exitsOf = (edge: Edge): number => exits.get(keyOf(edge)) ?? 0;
  let [trying, final, complete] = [true, false, true];
  for (let round = 0; ; round++) {
    const { bekk } = estimate;
    // Scores mean little where even the final effort has not found the maximum.
    const admitting = complete && (!final || estimate.converged);
    const { fitted, candidates } = testEdges(
      problem,
      bekk,
      admitting ? shortlist(problem, bekk, restriction?.pairs) : [],
    );
    const open = candidates.filter((edge) => exitsOf(edge) < MOST_EXITS);
    const passing = [...open, ...passingTogether(open, trying ? trialBar : threshold)].filter(
      (edge) => strength(edge) >= (trying && exitsOf(edge) === 0 ? trialBar : threshold),
    );
    complete &&= round < ADMITTING_ROUNDS || passing.length === 0;
    const added = complete ? strongest(passing) : [];
    // While entries are being tried, those that are only half way to the threshold wait for their partners.
    const dropped = weakest(fitted, trying && added.length > 0 ? trialBar : threshold);
    const unchanged = added.length + dropped.length === 0;
    if (final && unchanged)
      return { estimate: { ...estimate, evaluations }, tests: fitted, threshold, fits, complete, diagonal };
    for (const edge of dropped) exits.set(keyOf(edge), exitsOf(edge) + 1);
    const start = withoutEdges(bekk, dropped);
    const edges = [...edgesOf(start), ...added];
    final = added.length === 0 && (final || unchanged || edges.length === 0);
    trying &&= round + 1 < TRIALS.rounds && (added.length > 0 || fitted.length === 0);
    const effort = final ? effortOf(EFFORT.final, finenessFor(size), iterations) : rough;
    estimate = refit(problem, start, edges, effort, (fraction) => progress(1 - 0.7 * 0.8 ** (round + fraction)));
    evaluations += estimate.evaluations;
    if (unchanged) fits.pop();
    fits.push({ edges: edges.length, loss: estimate.loss });
  }
}
