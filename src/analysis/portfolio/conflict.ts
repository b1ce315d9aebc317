// Why no weights meet a mandate: a smallest set of its rules that conflict, and how far one of them must give way.
import { field, joinTexts, say, type Text } from '../../core/advice.js';
import { codedError, type CovariaError } from '../../core/errors.js';
import { FactorCovariance, type Covariance } from '../../numerics/covariance.js';
import { zeros } from '../../numerics/matrix.js';
import { sum } from '../../numerics/vector.js';
import { brief, infeasible, intersect, requireBudget, type NamedBounds } from './bounds.js';
import { originOf, toProgram, type Mandate, type NamedLimit } from './mandate.js';
import { TOLERANCE } from './optimality.js';
import { activeVariance, excessOf, leastVariance, reachOf, sizeOf, valueOf, type Program } from './program.js';
import { solveProgram } from './solver/solve.js';

/** The search for a still smaller conflict stops after so many programs. */
const MOST_TRIALS = 150;
const MOST_REMEDIES = 3;

type Rule = NamedBounds | NamedLimit;
/** Those of the rules that take part in a conflict among them, if there is one. */
type Test = (rules: Rule[]) => Rule[] | undefined;

const isLimit = (rule: Rule): rule is NamedLimit => 'of' in rule;
const isBudget = (rule: Rule): boolean => typeof rule.name !== 'string' && rule.name.message === 'budget';
const without = (rules: Rule[], rule: Rule): Rule[] => rules.filter((other) => other !== rule);

function under(program: Program, rules: Rule[]): Program<NamedLimit> {
  const bounds = rules.filter((rule): rule is NamedBounds => !isLimit(rule));
  return { ...program, ...intersect(bounds, program.sigma.size), limits: rules.filter(isLimit) };
}

const pressing = (rules: Rule[], prices: Float64Array): Rule[] => [
  ...rules.filter((rule) => !isLimit(rule)),
  ...rules.filter(isLimit).filter((_, j) => prices[j] !== 0),
];

/** The least total by which weights within the bounds break the limits: a linear program that always has an answer. */
function leastBreach(base: Program, rules: Rule[]): { total: number; weights: Float64Array; among: Rule[] } {
  const program = under(leastVariance(base), rules);
  const limits = program.limits.map((limit) => ({ ...limit, penalty: 1 / reachOf(limit) }));
  const solution = solveProgram({ ...program, riskAversion: 0, limits });
  if (!solution) throw unsolved();
  const { weights, prices } = solution;
  const total = sum(limits.map((limit) => limit.penalty * excessOf(limit, weights, base.current)));
  return { total: total > (TOLERANCE / 10) * sizeOf(base) ? total : 0, weights, among: pressing(rules, prices) };
}

/**
 * Drops every rule that the conflict can do without. A smaller conflict must lack one of those that are left, so each is
 * then left out in turn.
 */
function smallestConflict(all: Rule[], test: Test): Rule[] | undefined {
  let best: Rule[] | undefined;
  const queue = [all];
  for (let trials = 0, rules = queue.shift(); rules && trials++ < MOST_TRIALS; rules = queue.shift()) {
    let conflict = test(rules);
    if (!conflict) continue;
    for (const rule of conflict)
      if (conflict.includes(rule)) [conflict, trials] = [test(without(conflict, rule)) ?? conflict, trials + 1];
    if (!best || conflict.length < best.length) best = conflict;
    for (const rule of conflict) queue.push(without(rules, rule));
  }
  return best;
}

function widen(rule: Rule, amount: number): Rule {
  if (isLimit(rule)) return { ...rule, min: rule.min - amount, max: rule.max + amount };
  return {
    ...rule,
    lower: rule.lower.map((bound) => bound - amount),
    upper: rule.upper.map((bound) => bound + amount),
  };
}

/** To six digits, towards the side on which it is enough. */
function outward(value: number, side: number): number {
  const near = brief(value);
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 5);
  return side * (value - near) > 1e-6 * unit ? brief(near + side * unit) : near;
}

/** The breach is convex in how far a rule is widened, and falls in straight pieces, so secants from below reach its root. */
function remedy(program: Program, rules: Rule[], rule: Rule): Text {
  const breach = (amount: number): ReturnType<typeof leastBreach> =>
    leastBreach(program, [...without(rules, rule), widen(rule, amount)]);
  let [last, before] = [0, breach(0).total];
  let amount = before * (isLimit(rule) ? reachOf(rule) / 2 : 1 / (program.sigma.size * rules.length));
  let { total, weights } = breach(amount);
  for (let round = 0; total > 0 && total < before && round < 50; round++) {
    [last, before, amount] = [amount, total, amount + ((amount - last) * total) / (before - total)];
    ({ total, weights } = breach(amount));
  }
  if (!isLimit(rule)) return say`${rule.name} is wider by ${outward(amount, 1)}`;
  const side = valueOf(rule, weights, program.current) > rule.max ? 1 : -1;
  const bound = (side > 0 ? rule.max : rule.min) - originOf(rule, program.benchmark);
  const subject = typeof rule.name === 'string' ? `the ${side > 0 ? 'max' : 'min'} of ${rule.name}` : rule.name;
  const needed = Math.abs(bound + side * amount) < TOLERANCE * amount ? 0 : outward(bound + side * amount, side);
  return say`${subject} is at ${side > 0 ? 'least' : 'most'} ${needed}, not ${brief(bound)}`;
}

function listRules(rules: Rule[]): Text {
  return joinTexts(
    rules.map(({ name }) => name),
    ', ',
  );
}

export function unsolved(): CovariaError {
  const detail = 'No weights passed the check of optimality, as happens when the covariance is too near to singular.';
  return codedError('ill-conditioned', `${detail} Leave out near-duplicate assets, or use a shrinkage model.`);
}

function explainVolatility(program: Program, all: Rule[], most: number): CovariaError {
  const safest = (rules: Rule[]): { volatility: number; among: Rule[] } => {
    const solution = solveProgram(under(leastVariance(program), rules));
    if (!solution) throw unsolved();
    return {
      volatility: Math.sqrt(activeVariance(program, solution.weights)),
      among: pressing(rules, solution.prices),
    };
  };
  const conflict = smallestConflict(all, (rules) => {
    const { volatility, among } = safest(rules);
    return volatility > most ? among : undefined;
  });
  if (!conflict) return unsolved();
  const [name, needed] = [field('maxVolatility'), outward(safest(all).volatility, 1)];
  return infeasible(
    say`No weights meet these together: ${listRules(conflict)}, ${name}. All the limits hold if ${name} is at least ${needed}, not ${most}.`,
  );
}

/** Throws if no weights meet the mandate. That does not depend on the covariance. */
export function requireFeasible(mandate: Mandate): void {
  const size = mandate.assets.length;
  const budget = mandate.limits.find(isBudget);
  if (budget) requireBudget(intersect(mandate.bounds, size), budget.max);
  const program = toProgram(
    mandate,
    new FactorCovariance({ loadings: zeros(size, 0), specific: new Float64Array(size).fill(1) }),
  );
  const all = [...mandate.bounds, ...program.limits];
  const test: Test = (rules) => {
    const { total, among } = leastBreach(program, rules);
    return total > 0 ? among : undefined;
  };
  const conflict = smallestConflict(all, test);
  if (!conflict) return;
  const candidates = conflict
    .filter((rule) => isLimit(rule) || rule.adjustable)
    .reverse()
    .sort((a, b) => Number(isBudget(a)) - Number(isBudget(b)));
  const enough = candidates.filter((rule) => !test(without(all, rule)));
  const [pool, giving, outcome] =
    enough.length > 0
      ? [all, enough, 'All the limits hold']
      : [conflict, candidates, 'Others conflict too, but these hold'];
  const remedies = giving.slice(0, MOST_REMEDIES).map((rule) => remedy(program, pool, rule));
  throw infeasible(
    say`No weights meet these together: ${listRules(conflict)}. ${outcome} if ${joinTexts(remedies, ', or if ')}.`,
  );
}

/** Throws the reason why the solver has found nothing. */
export function explainFailure(mandate: Mandate, sigma: Covariance, maxVolatility?: number): never {
  requireFeasible(mandate);
  const program = toProgram(mandate, sigma);
  throw maxVolatility === undefined
    ? unsolved()
    : explainVolatility(program, [...mandate.bounds, ...program.limits], maxVolatility);
}
