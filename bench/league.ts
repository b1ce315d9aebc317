// Runs every model through the same backtest, cheapest first, and writes the tables of docs/choosing-a-model.md.
import { Command } from 'commander';
import { confidenceSet } from '../src/analysis/comparison/confidence-set.js';
import { dieboldMariano } from '../src/analysis/comparison/diebold-mariano.js';
import { Random } from '../src/numerics/random.js';
import { formatSeconds, Unavailable } from './lib/case.js';
import {
  ENTRANTS,
  estimateSeconds,
  GROUNDS,
  loadGround,
  play,
  type Entrant,
  type Ground,
  type Outcome,
  type Scored,
} from './lib/league-run.js';
import { keep, machine, markdownTable, recall, writeSection } from './lib/report.js';

const program = new Command('league')
  .argument('[labels...]', 'run these models again, even if their results are kept')
  .option('--cap <seconds>', 'leave out a backtest whose estimated CPU time is above this', Number, 60)
  .option('--no-write', 'leave docs/choosing-a-model.md as it is')
  .parse();
const { cap, write } = program.opts<{ cap: number; write: boolean }>();
const unknown = program.args.filter((name) => !ENTRANTS.some(({ label }) => label === name));
if (unknown.length > 0) program.error(`There is no model ${unknown.join(', ')}.`);
if (!(cap >= 0)) program.error('--cap must be a number of seconds.');

const idOf = (ground: Ground, { label }: Entrant): string => `league/${ground.id}/${label}`;

function scoredOn(ground: Ground): (Scored & Entrant)[] {
  return ENTRANTS.flatMap((entrant) => {
    const outcome = recall<Outcome>(idOf(ground, entrant));
    return outcome && 'scores' in outcome ? [{ ...outcome, ...entrant }] : [];
  }).sort((first, second) => second.gaussianLogScore - first.gaussianLogScore);
}

/** Whether each model is in the 90% confidence set. */
function inSet(losses: number[][]): boolean[] {
  const series = losses.map((values) => Float64Array.from(values));
  const { pValues } = confidenceSet(series, { statistic: 'semi-quadratic', replications: 2000 }, Random.fromSeed(1));
  return pValues.map((pValue) => pValue > 0.1);
}

function leftOut(ground: Ground): string[] {
  const failed: string[] = [];
  const costly: string[] = [];
  for (const entrant of ENTRANTS) {
    const outcome = recall<Outcome>(idOf(ground, entrant));
    if (!outcome) costly.push(`\`${entrant.label}\` (${Math.ceil(estimateSeconds(entrant, ground))} s)`);
    else if ('error' in outcome) failed.push(`No result for \`${entrant.label}\`: ${outcome.error}`);
  }
  return [...(costly.length > 0 ? [`Left out for their estimated CPU time: ${costly.join(', ')}.`] : []), ...failed];
}

function groundSection(ground: Ground): string {
  const scored = scoredOn(ground);
  const byScore = inSet(scored.map(({ scores }) => scores.map((score) => -score)));
  const byRisk = inSet(scored.map(({ returns }) => returns.map((value) => value * value)));
  const behind = ({ scores }: Scored): number =>
    dieboldMariano(Float64Array.from(scored[0].scores), Float64Array.from(scores), { horizon: 1 }).statistic;
  const mark = (text: string, bold: boolean): string => (bold ? `**${text}**` : text);
  const table = markdownTable(
    [
      'model',
      'Gaussian log score',
      't behind the first',
      'own log score',
      'min-variance volatility, %',
      '99% VaR breached, %',
      'CPU time',
    ],
    scored.map((entry, k) => [
      `\`${entry.label}\`${entry.converged ? '' : ' †'}`,
      mark(entry.gaussianLogScore.toFixed(2), byScore[k]),
      k === 0 ? '' : behind(entry).toFixed(1),
      entry.logScore.toFixed(2),
      mark((100 * entry.volatility).toPrecision(4), byRisk[k]),
      (100 * entry.breachRate).toFixed(1),
      formatSeconds(entry.seconds),
    ]),
  );
  return [`### ${ground.title}`, table, ...leftOut(ground)].join('\n\n');
}

const matches = GROUNDS.flatMap((ground) =>
  ENTRANTS.map((entrant) => ({ ground, entrant, seconds: estimateSeconds(entrant, ground) })),
).sort((first, second) => first.seconds - second.seconds);

try {
  for (const { ground, entrant, seconds } of matches) {
    const id = idOf(ground, entrant);
    if (seconds > cap || (recall(id) && !program.args.includes(entrant.label))) continue;
    const outcome = await play(entrant, await loadGround(ground));
    keep(id, outcome);
    const summary =
      'error' in outcome
        ? outcome.error
        : `${outcome.gaussianLogScore.toFixed(2)} in ${formatSeconds(outcome.seconds)}`;
    console.error(`${id}: ${summary} (estimated ${formatSeconds(seconds)})`);
  }
} catch (error) {
  if (!(error instanceof Unavailable)) throw error;
  program.error(error.message);
}

const sections = GROUNDS.filter((ground) => scoredOn(ground).length > 0).map(groundSection);
const text = [`On one thread of ${machine()}, with a cap of ${cap} s a backtest.`, ...sections].join('\n\n');
console.log(text);
if (write && sections.length > 0) writeSection('choosing-a-model.md', 'league', text);
