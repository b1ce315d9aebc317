import { simulateDcc, type DccTruth } from '../../harness/simulate.js';
import { fit, type FittedModel } from '../../src/index.js';
import { toRows } from '../../src/numerics/matrix.js';
import { mean, quantile, range, sum } from '../../src/numerics/vector.js';
import type { Findings, Study } from '../lib/study.js';

const YEAR = 252;
const FITTED = 4 * YEAR;
/** An alarm lasts at least 20 rows, so batches of so many miss none. */
const BATCH = 12;
const CONSTANT = { alpha: 0, beta: 0, a: 0, b: 0 };

interface Design {
  returns: string;
  model: string;
  truth: Omit<DccTruth, 'rows'>;
  runs: number;
}

const tails = (nu?: number): string => (nu ? `Student-t(${nu})` : 'normal');

function constant(assets: number, degreesOfFreedom?: number, runs: number = 40): Design {
  const truth = { ...CONSTANT, assets, degreesOfFreedom };
  return { returns: `Constant, ${tails(degreesOfFreedom)}`, model: 'sample', truth, runs };
}

function moving(model: string, assets: number, degreesOfFreedom?: number, runs: number = 16): Design {
  return { returns: `DCC, ${tails(degreesOfFreedom)}`, model, truth: { assets, degreesOfFreedom }, runs };
}

const DESIGNS: Design[] = [
  constant(10),
  constant(10, 5),
  constant(10, 3),
  constant(1, 5),
  moving('dcc', 5, 5),
  moving('auto', 10),
  moving('auto', 10, 4),
  moving('auto', 50, 5, 6),
];

const warns = (model: FittedModel, values: number[][]): boolean =>
  model.observe({ values, form: 'volatility' }).warnings.some(({ code }) => code === 'risk-not-holding');

/** The sum of z² for equal weights, or for the only asset. */
function squaresOf({ status }: FittedModel): number {
  const { rows, bias } = status.calibration?.books.slice(0, 2).at(-1) ?? { rows: 0, bias: 0 };
  return rows * bias ** 2;
}

interface Outcome {
  alarms: number;
  delay?: number;
  /** Over the year, if nothing was noticed. */
  bias?: number;
}

/** The alarms of five years, and then the rows until one, once every return is half as large again. */
async function follow({ model: name, truth }: Design, seed: number): Promise<Outcome> {
  const { assets, values } = simulateDcc({ ...truth, seed, rows: FITTED + 6 * YEAR });
  const rows = toRows(values);
  const model = await fit({ kind: 'returns', assets, values: rows.slice(0, FITTED) }, { model: { name } });
  let [alarms, raised] = [0, false];
  for (let t = FITTED; t < FITTED + 5 * YEAR; t += BATCH) {
    const was = raised;
    raised = warns(model, rows.slice(t, t + BATCH));
    if (raised && !was) alarms++;
  }
  if (raised) return { alarms };
  const before = squaresOf(model);
  const found = rows.slice(-YEAR).findIndex((row) => warns(model, [row.map((value) => 1.5 * value)]));
  return found < 0 ? { alarms, bias: Math.sqrt((squaresOf(model) - before) / YEAR) } : { alarms, delay: found + 1 };
}

async function run(): Promise<Findings[]> {
  const rows: Findings['rows'] = [];
  for (const design of DESIGNS) {
    const { returns, model, truth, runs } = design;
    const outcomes: Outcome[] = [];
    for (const seed of range(runs)) outcomes.push(await follow(design, seed + 1));
    const delays = outcomes.flatMap(({ delay }) => delay ?? []);
    const biases = outcomes.flatMap(({ bias }) => bias ?? []);
    rows.push([
      ...[returns, truth.assets, `\`${model}\``],
      `${sum(outcomes.map(({ alarms }) => alarms))} in ${5 * runs} years`,
      `${delays.length} of ${delays.length + biases.length}`,
      delays.length < 4 ? '' : [0.25, 0.5, 0.75].map((share) => Math.round(quantile(delays, share))).join(', '),
      biases.length > 0 ? mean(biases).toFixed(2) : '',
    ]);
  }
  const header = [
    'Returns',
    'Assets',
    'Model',
    'False alarms',
    'Noticed in a year',
    'After rows: quartiles',
    'Else, that year’s bias',
  ];
  return [{ header, rows }];
}

export const study: Study = {
  id: 'calibration',
  title: 'Does a live model notice that its risk is too low?',
  method:
    'A model is fitted to four years of simulated daily returns, and takes five more. Each `risk-not-holding` that begins then counts as false. Next, unless one is open, every return is multiplied by 1.5, so that stated volatility is a third too low.',
  reading:
    '`sample` stays a third too low and always warns, though later if the tails are fat. `dcc` and `auto` learn the new level, and `auto` mostly before there is enough evidence to warn.',
  run,
};
