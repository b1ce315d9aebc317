// λ paths: what chose the penalty, and what it does to the coefficients.
import { lineChart, type Line, type Plot } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { number } from '../format.js';
import type { FitResult } from '../types.js';
import { card, choiceCard, hint } from '../widgets.js';

const MOST_COEFFICIENTS = 24;

interface Penalised {
  lambda?: number;
  tuning?: { lambdas: number[]; scores: (number | null)[]; criterion: string };
  path?: {
    lambdas: number[];
    nonZeros: Record<string, number[]>;
    coefficients: { matrix: string; from: string; to: string; values: number[] }[];
  };
}

/** Logarithmic, unless the grid holds a zero. */
function lambdaAxis(lambdas: number[], chosen: number | undefined): Pick<Plot, 'x' | 'xName' | 'logX' | 'mark'> {
  const mark = chosen === undefined ? undefined : { at: chosen, name: `λ = ${number(chosen)}` };
  return { x: lambdas, xName: 'λ', logX: lambdas.every((lambda) => lambda > 0), mark };
}

export function tuningCard({ parameters: { lambda, tuning } }: FitResult<Penalised>): Child {
  if (!tuning) return null;
  const { lambdas, scores, criterion } = tuning;
  return card(
    { title: 'Choice of λ', caption: `The criterion (${criterion}) at each penalty. Lower is better.` },
    lineChart({ quantity: criterion, ...lambdaAxis(lambdas, lambda), lines: [{ name: criterion, values: scores }] }),
  );
}

export function coefficientPathCard({ parameters: { lambda, path } }: FitResult<Penalised>): Child {
  if (!path?.coefficients || path.lambdas.length < 2) return null;
  const size = (values: number[]): number => Math.max(...values.map(Math.abs));
  const largest: Line[] = [...path.coefficients]
    .sort((a, b) => size(b.values) - size(a.values))
    .slice(0, MOST_COEFFICIENTS)
    .map(({ matrix, from, to, values }) => ({ name: `${matrix}: ${from} → ${to}`, values }));
  const counts = Object.entries(path.nonZeros).map(([name, values]) => ({ name, values }));
  const axis = lambdaAxis(path.lambdas, lambda);
  return choiceCard({ title: 'λ path' }, 'Path shown', ['Coefficients', 'Non-zero entries'], (choice) =>
    choice === 0 && largest.length > 0
      ? [
          hint(`The ${largest.length} largest penalised coefficients, for assets of unit variance.`),
          lineChart({ quantity: 'Coefficient', ...axis, lines: largest, legend: false }),
        ]
      : [
          hint('Entries off the diagonal that are not zero.'),
          lineChart({ quantity: 'Entries', ...axis, lines: counts }),
        ],
  );
}
