// Whether independent chains came to the same answer.
import { field, say } from '../../../core/advice.js';
import { warning, type Warning } from '../../../core/errors.js';
import { mean } from '../../../numerics/vector.js';
import { edgesOf, type Found } from './best-graphs.js';
import type { EdgeWeights } from './posterior.js';

/** An edge is sure above this probability, and denied below one minus it. */
const SURE = 0.99;
/** Chains agree while they deny no more than this share of each other's sure edges. */
const MOST_DENIED = 0.01;

/** The shares are taken over all ordered pairs of chains. */
export interface Agreement {
  /** Of the edges in one chain's best graph, the share that is in another's. */
  sharedEdges: number;
  /** Of the edges that are sure in one chain, the share that another denies. */
  deniedEdges: number;
  /** Of each chain's best graph. */
  logPosteriors: number[];
}

/** Of the edges that one chain claims, the share that another does not admit. A chain admits all that it claims. */
function refusedShare(claimed: readonly ArrayLike<number>[], admitted: readonly Iterable<number>[]): number {
  const admissions = new Map<number, number>();
  for (const codes of admitted) for (const code of codes) admissions.set(code, (admissions.get(code) ?? 0) + 1);
  const claims = claimed.flatMap((codes) => Array.from(codes));
  const refusals = claims.reduce((total, code) => total + claimed.length - (admissions.get(code) ?? 0), 0);
  return refusals / Math.max(1, claims.length * (claimed.length - 1));
}

/** From each chain's best graph and edge probabilities. Null for a single chain. */
export function measureAgreement(bests: readonly Found[], probabilities: readonly EdgeWeights[]): Agreement | null {
  if (bests.length < 2) return null;
  const edges = bests.map(edgesOf);
  const above = (least: number): number[][] =>
    probabilities.map((own) => [...own.keys()].filter((code) => (own.get(code) as number) > least));
  return {
    sharedEdges: 1 - refusedShare(edges, edges),
    deniedEdges: refusedShare(above(SURE), above(1 - SURE)),
    logPosteriors: bests.map(({ score }) => score),
  };
}

/** A pooled edge probability with a larger standard error than this is reported. */
const ROUGH = 0.1;

/** For probabilities that rest on each chain's list alone, which holds only the graphs near that chain's best. */
export function roughnessWarnings(probabilities: readonly EdgeWeights[]): Warning[] {
  const count = probabilities.length;
  const errors = [...new Set(probabilities.flatMap((own) => [...own.keys()]))]
    .map((code) => {
      const values = probabilities.map((own) => own.get(code) ?? 0);
      const centre = mean(values);
      return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / Math.max(1, count - 1));
    })
    .filter((error) => error > ROUGH);
  if (errors.length === 0) return [];
  const message = say`The ${count} chains differ on ${errors.length} of the edge probabilities, whose standard errors reach ${Math.max(...errors).toFixed(2)}. Another seed may move those by twice as much. Raise ${field('model.chains')}.`;
  return [warning('rough-edge-probabilities', message)];
}

export const chainsAgree = ({ deniedEdges }: Agreement): boolean => deniedEdges <= MOST_DENIED;

/** `rounds` is the number that were run, for a search that can have more. */
export function agreementWarnings(agreement: Agreement | null, rounds?: number): Warning[] {
  if (!agreement) {
    const message = say`A single chain cannot tell whether another would find other edges, so its edge probabilities may be far too sure. Raise ${field('model.chains')}.`;
    return [warning('single-chain', message)];
  }
  const { sharedEdges, deniedEdges, logPosteriors } = agreement;
  if (chainsAgree(agreement)) return [];
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const spread = Math.max(...logPosteriors) - Math.min(...logPosteriors);
  const finding = `The ${logPosteriors.length} chains disagree${rounds && rounds > 1 ? ` after ${rounds} rounds` : ''}: their best graphs share ${percent(sharedEdges)} of their edges and span ${spread.toFixed(1)} in log posterior, and ${percent(deniedEdges)} of the edges above ${SURE} in one are below 0.01 in another.`;
  const message = say`${finding} Edge probabilities and averages pool them, so rely on those and not on the best graph. Raise ${field(rounds ? 'model.rounds' : 'model.iterations')} to bring the chains closer.`;
  return [warning('not-converged', message)];
}
