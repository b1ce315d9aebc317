// Weights are fractions of the budget. Numbers that look like percentages, basis points or money do not pass in silence.
import { field, say, type Text } from '../../core/advice.js';
import { codedError, listNames, warning, type Warning } from '../../core/errors.js';
import type { ByName } from '../../ingest/by-name.js';
import { sum } from '../../numerics/vector.js';
import { brief } from './bounds.js';
import { budgetOf } from './mandate.js';
import type { PortfolioRules } from './rules.js';

/** Gross weights of over so many times the budget are hardly meant. */
export const HIGH_LEVERAGE = 10;
/** A benchmark may lack this share, for cash or rounding. */
const SHORTFALL = 0.02;
const HIGH_COST = 0.05;
const FRACTIONS = 'Weights are fractions, so 5% is 0.05.';

const numbersOf = (given: number | ByName = []): number[] =>
  typeof given === 'number' ? [given] : given.map(([, value]) => value);
const largest = (given?: number | ByName): number =>
  numbersOf(given).reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Throws for a benchmark or current weights that sum to many times the budget, since no answer would mean anything. */
export function checkUnits(rules: PortfolioRules & { current?: ByName }): Warning[] {
  const { longOnly, benchmark, costs, limits = [] } = rules;
  const budget = budgetOf(rules);
  const doubts: Text[] = [];
  let scale = Math.abs(budget ?? 0) || 1;
  for (const key of ['benchmark', 'current'] as const) {
    const weights = numbersOf(rules[key]);
    const [net, gross] = [sum(weights), sum(weights.map(Math.abs))];
    const sums = say`The weights of ${field(key)} sum to ${brief(net)}, but the ${field('budget')} is ${String(budget)}.`;
    if (budget && Math.abs(net) > HIGH_LEVERAGE * Math.abs(budget))
      throw codedError('invalid-request', say`${sums} ${FRACTIONS}`);
    if (gross > HIGH_LEVERAGE * scale) {
      doubts.push(
        say`The weights of ${field(key)} add up to ${brief(gross)}, long and short. If they are percentages or money, the limits must be too.`,
      );
      scale = gross;
    } else if (key === 'benchmark' && benchmark && budget && Math.abs(net - budget) > SHORTFALL * Math.abs(budget))
      doubts.push(say`${sums} The difference counts as an active position.`);
  }
  // Without short positions no weight can pass the budget.
  const most = (longOnly && budget ? 1 : HIGH_LEVERAGE / 2) * scale;
  const sizes: [name: Text, size: number, most: number][] = [
    [field('minWeight'), largest(rules.minWeight), most],
    [field('maxWeight'), largest(rules.maxWeight), most],
    [field('maxTurnover'), rules.maxTurnover ?? 0, 2 * most],
    [field('maxGross'), rules.maxGross ?? 0, 2 * HIGH_LEVERAGE * scale],
    ...limits.flatMap(({ group, min = 0, max = 0 }): [Text, number, number][] =>
      group === undefined ? [] : [[`a limit on ${listNames([group])}`, Math.max(-min, max, min), most]],
    ),
  ];
  const [name, size] = sizes.find(([, size, most]) => size > most) ?? [];
  if (name) doubts.push(say`At ${size as number}, ${name} is far more than the whole portfolio. ${FRACTIONS}`);
  if (largest(costs) >= HIGH_COST)
    doubts.push(
      say`At ${largest(costs)}, ${field('costs')} takes ${brief(100 * largest(costs))}% of a trade. 10 basis points are 0.001.`,
    );
  return doubts.map((text) => warning('implausible-unit', text));
}
