import { fitLocally } from '../../harness/fit.js';
import { PROGRAM_KINDS, randomProgram, scaleOf } from '../../harness/random-programs.js';
import { readMandate, toProgram } from '../../src/analysis/portfolio/mandate.js';
import { objectiveOf } from '../../src/analysis/portfolio/program.js';
import { solveWithin } from '../../src/analysis/portfolio/volatility-limit.js';
import { validate } from '../../src/core/validate.js';
import { fit } from '../../src/index.js';
import { toRows } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { maxAbs, range, sum } from '../../src/numerics/vector.js';
import { portfolioRequestSchema } from '../../src/questions/portfolio/schemas.js';
import { fastest, Unavailable, type BenchCase, type Measurement } from '../lib/case.js';
import { CLARABEL, solveWithClarabel } from '../lib/clarabel.js';
import { wideMarket } from '../lib/wide.js';

const SECTORS = 11;

/** A long-only fund against its benchmark, with limits on sectors and turnover, and linear costs. */
function rebalance(assets: string[]): object {
  const random = Random.fromSeed(2);
  const byName = <Value>(values: ArrayLike<Value>): Record<string, Value> =>
    Object.fromEntries(assets.map((asset, j) => [asset, values[j]]));
  const shares = (values: Float64Array, total = sum(values)): Float64Array => values.map((value) => value / total);
  const benchmark = shares(random.normals(assets.length).map(Math.exp));
  const current = shares(
    benchmark.map((weight) => (random.uniform() < 0.3 ? 0 : weight * Math.exp(random.normal() / 2))),
  );
  return {
    objective: 'mean-variance',
    riskAversion: 400,
    expectedReturns: byName(random.normals(assets.length).map((z) => 0.004 * z)),
    longOnly: true,
    maxWeight: 0.05,
    benchmark: byName(benchmark),
    current: byName(current),
    maxTurnover: 0.2,
    costs: 0.001,
    groups: byName(assets.map((_, j) => `S${j % SECTORS}`)),
    limits: range(SECTORS).map((g) => ({ group: `S${g}`, min: -0.01, max: 0.01, active: true })),
  };
}

/** Ours is the library's whole call, from a request by name. The peer starts from arrays. */
async function race(name: 'auto' | 'ledoit-wolf', size: number): Promise<Measurement> {
  const panel = wideMarket(name === 'auto' ? 300 : 1000, size);
  const { assets } = panel;
  const data = { kind: 'returns' as const, returns: 'log' as const, assets, values: toRows(panel.values) };
  const model = await fit(data, { model: { name }, form: 'volatility' });
  const request = rebalance(assets);
  const { seconds, firstSeconds, value } = await fastest(20, () => model.portfolio(request));
  const rules = validate(portfolioRequestSchema, request);
  const mandate = readMandate(rules, assets);
  const program = {
    ...toProgram(mandate, (await fitLocally({ name }, panel)).model.forecast().sigma),
    riskAversion: rules.riskAversion as number,
    means: Float64Array.from(rules.expectedReturns ?? [], ([, mean]) => mean),
    costs: mandate.costs,
  };
  const [peer] = solveWithClarabel([program], 'timed') ?? [];
  const utility = (minimum: number): string => `utility ${(-minimum).toPrecision(7)}`;
  return {
    seconds,
    firstSeconds,
    quality: utility(objectiveOf(program, Float64Array.from(value.weights))),
    peer: peer && { name: CLARABEL, seconds: peer.seconds, quality: utility(peer.minimum) },
  };
}

export const cases: BenchCase[] = [
  ...(
    [
      ['auto', 500],
      ['auto', 3000],
      ['ledoit-wolf', 500],
    ] as const
  ).map(([name, size]): BenchCase => ({
    id: `portfolio/rebalance-${name === 'auto' ? '' : 'dense-'}${size}`,
    title: `Rebalance of ${size} assets on \`${name}\`: benchmark, ${SECTORS} sectors, turnover, costs`,
    target: { speedUp: 3 },
    run: () => race(name, size),
  })),
  {
    id: 'portfolio/random',
    title: 'Random programs of 200 assets, 20 of each kind, in all',
    async run() {
      const programs = PROGRAM_KINDS.flatMap((kind) => range(20).map((seed) => randomProgram(kind, seed, 200)));
      const peer = solveWithClarabel(programs, 'exact');
      if (!peer) throw new Unavailable(`It needs ${CLARABEL}.`);
      const { seconds, value } = await fastest(1, () =>
        programs.map((program) => solveWithin(program, program.maxVolatility)),
      );
      const gaps = Float64Array.from(programs, (program, k) => {
        const weights = value[k]?.weights;
        return weights ? (objectiveOf(program, weights) - peer[k].minimum) / scaleOf(program) : Infinity;
      });
      return { seconds, quality: `minima within ${maxAbs(gaps).toExponential(0)} of the peer’s, relatively` };
    },
  },
];
