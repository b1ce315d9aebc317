// How each model's time and memory grow with rows and assets, beside the estimates by which jobs are admitted.
import { execFileSync } from 'node:child_process';
import { Command } from 'commander';
import { simulateDcc } from '../harness/simulate.js';
import type { Shape } from '../src/core/panel.js';
import { chooseModel } from '../src/estimators/catalogue.js';
import type { Cost } from '../src/estimators/contract/estimator.js';
import { estimators } from '../src/estimators/registry.js';
import { formatSeconds } from './lib/case.js';
import { keep, machine, markdownTable, recall, writeSection } from './lib/report.js';
import { fitPanel } from './lib/fit.js';

const SHAPES: Shape[] = [
  { rows: 1000, assets: 5 },
  { rows: 10_000, assets: 5 },
  { rows: 1000, assets: 15 },
  { rows: 10_000, assets: 15 },
  { rows: 1000, assets: 50 },
  { rows: 1000, assets: 150 },
];
/** Shorter runs of the models whose defaults take minutes. */
const OPTIONS: Record<string, object> = {
  'bayesian-cholesky': { iterations: 200 },
  bmdc: { particles: 400, filters: 1 },
  'cholesky-garch': { permutations: 20 },
};
/** Below these, a measurement shows mostly the JIT and the allocator, and no limit depends on it. */
const JUDGED_FROM: Cost = { seconds: 0.25, bytes: 100 * 2 ** 20 };

const program = new Command('growth')
  .argument('[models...]', 'measure these again (default: whatever has not been measured)')
  .option('--cap <seconds>', 'leave out fits that are estimated to take longer', Number, 20)
  .option('--here <shape>', 'measure one model at the shape with this index, in this process', Number)
  .parse();
const { cap, here } = program.opts<{ cap: number; here?: number }>();

/** CPU time and the rise in peak memory. A short fit is run twice, and the faster counts. */
async function measure(name: string, shape: Shape): Promise<Cost> {
  const panel = simulateDcc(shape);
  const before = process.resourceUsage().maxRSS;
  const timed = async (): Promise<number> => {
    const started = process.cpuUsage();
    await fitPanel({ name, ...OPTIONS[name] }, panel);
    const { user, system } = process.cpuUsage(started);
    return (user + system) / 1e6;
  };
  const first = await timed();
  const bytes = 1024 * (process.resourceUsage().maxRSS - before);
  return { seconds: first < 1.5 ? Math.min(first, await timed()) : first, bytes };
}

function cell(name: string, shape: Shape, index: number): string {
  const { estimator, options } = chooseModel({ name, ...OPTIONS[name] });
  const estimate = estimator.cost(shape, options);
  const id = `growth/${name}/${index}`;
  const wanted = program.args.length > 0 ? program.args.includes(name) : !recall(id);
  if (wanted && estimate.seconds <= cap && estimator.needs(shape.assets, options).rows <= shape.rows)
    keep(
      id,
      JSON.parse(
        execFileSync(process.execPath, [process.argv[1], name, '--here', String(index)], { encoding: 'utf8' }),
      ),
    );
  const measured = recall<Cost>(id);
  if (!measured) return '';
  const ratio = (part: keyof Cost): string => {
    if (Math.max(measured[part], estimate[part]) < JUDGED_FROM[part]) return '';
    const factor = measured[part] / estimate[part];
    const text = `${Number(factor.toPrecision(2))}×`;
    return factor > 3 || factor < 1 / 3 ? ` (**${text}**)` : ` (${text})`;
  };
  return `${formatSeconds(measured.seconds)}${ratio('seconds')}, ${Math.round(measured.bytes / 2 ** 20)} MB${ratio('bytes')}`;
}

if (here !== undefined) console.log(JSON.stringify(await measure(program.args[0], SHAPES[here])));
else {
  const header = ['Model', ...SHAPES.map(({ rows, assets }) => `${rows.toLocaleString('en')} × ${assets}`)];
  const table = markdownTable(
    header,
    estimators.map(({ name }) => [`\`${name}\``, ...SHAPES.map((shape, index) => cell(name, shape, index))]),
  );
  console.log(table);
  writeSection('benchmarks.md', 'growth', `Measured on ${machine()}.\n\n${table}`);
}
