// Who won a backtest, and whether by chance, as its model confidence set has it.
import { roundPercent } from '../format.js';
import type { BacktestResult } from '../types.js';

export const LOSSES: Partial<Record<string, string>> = {
  'log-score': 'log score',
  'gaussian-log-score': 'Gaussian log score',
  'squared-return': 'squared minimum-variance return',
};

const listed = (labels: string[]): string => new Intl.ListFormat('en-GB').format(labels.map((label) => `“${label}”`));

export function verdict({
  confidenceSet,
  dieboldMariano,
}: Pick<BacktestResult, 'confidenceSet' | 'dieboldMariano'>): string {
  const { pValues, included, loss, level } = confidenceSet;
  const labels = pValues.map(({ label }) => label);
  if (labels.length < 2) return `Only ${listed(labels)} was scored, so nothing was compared.`;
  const beaten = new Set(
    dieboldMariano.pairs.map(({ first, second, meanDifference }) => (meanDifference > 0 ? first : second)),
  );
  const best = labels.find((label) => !beaten.has(label)) as string;
  const [close, worse] = [true, false].map((within) =>
    labels.filter((label) => label !== best && included.includes(label) === within),
  );
  return [
    `${listed([best])} did best by ${LOSSES[loss]}.`,
    close.length > 0 && `Its lead over ${listed(close)} may be chance.`,
    worse.length > 0 && `Its lead over ${listed(worse)} is more than chance, with ${roundPercent(level)} confidence.`,
  ]
    .filter(Boolean)
    .join(' ');
}
