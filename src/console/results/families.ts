// The charts of each family, chosen by a result's parameters: models that share a field share its chart.
import type { Child } from '../dom.js';
import type { FitResult } from '../types.js';
import { blendCards } from './blend.js';
import { factorScoreCard, loadingsCard } from './factors.js';
import { edgeMatrixCard, graphCard, searchTraceCard } from './graphs.js';
import { matrixCard } from './matrices.js';
import { coefficientPathCard, tuningCard } from './penalty.js';
import { pairPathCards, particleCards, traceCard } from './samplers.js';
import { spilloverCards } from './spillovers.js';

/** Each view types the parameters that it reads as optional, and answers nothing without them. */
type View = (result: FitResult<never>, order: number[]) => Child | Child[];

const VIEWS: View[] = [
  blendCards,
  graphCard,
  edgeMatrixCard,
  searchTraceCard,
  loadingsCard,
  factorScoreCard,
  spilloverCards,
  coefficientPathCard,
  tuningCard,
  particleCards,
  pairPathCards,
  traceCard,
  matrixCard,
];

/** `order` is the clustered order of the assets. */
export function familyCards(result: FitResult, order: number[]): Child[] {
  return VIEWS.flatMap((view) => view(result as FitResult<never>, order));
}
