// The league's results as Markdown.
import { confidenceSet } from '../../src/analysis/comparison/confidence-set.js';
import { dieboldMariano } from '../../src/analysis/comparison/diebold-mariano.js';
import { Random } from '../../src/numerics/random.js';
import { sum } from '../../src/numerics/vector.js';
import { formatSeconds } from './case.js';
import { BOOKS, HORIZONS, type BookKind, type Tallies, type Tally } from './league-calibration.js';
import {
  estimateSeconds,
  type Entrant,
  type Ground,
  type Outcome,
  type RaggedGround,
  type Scored,
} from './league-run.js';
import { markdownTable } from './report.js';

/** Without an outcome if it has not been run. */
export type Entry = Entrant & { outcome?: Outcome };

const mark = (text: string, bold: boolean): string => (bold ? `**${text}**` : text);

function ranked(entries: Entry[]): (Scored & Entrant)[] {
  return entries
    .flatMap(({ outcome, ...entrant }) => (outcome && 'scores' in outcome ? [{ ...outcome, ...entrant }] : []))
    .sort((first, second) => second.gaussianLogScore - first.gaussianLogScore);
}

function failures(entries: Entry[]): string[] {
  return entries.flatMap(({ label, outcome }) =>
    outcome && 'error' in outcome ? [`No result for \`${label}\`: ${outcome.error}`] : [],
  );
}

/** Whether each model is in the 90% confidence set. */
function inSet(losses: number[][]): boolean[] {
  const series = losses.map((values) => Float64Array.from(values));
  const { pValues } = confidenceSet(series, { statistic: 'semi-quadratic', replications: 2000 }, Random.fromSeed(1));
  return pValues.map((pValue) => pValue > 0.1);
}

/** Each scored model's two cells on one panel, the best model first. */
function groundCells(entries: Entry[]): Map<string, { score: string; risk: string }> {
  const scored = ranked(entries);
  if (scored.length === 0) return new Map();
  const byScore = inSet(scored.map(({ scores }) => scores.map((score) => -score)));
  const byRisk = inSet(scored.map(({ returns }) => returns.map((value) => value * value)));
  const behind = ({ scores }: Scored): number =>
    dieboldMariano(Float64Array.from(scored[0].scores), Float64Array.from(scores), { horizon: 1 }).statistic;
  return new Map(
    scored.map((entry, k) => {
      const gap = k === 0 ? '' : ` (${behind(entry).toFixed(1)})`;
      const score = `${mark(entry.gaussianLogScore.toFixed(2), byScore[k])}${gap}${entry.converged ? '' : '†'}`;
      const risk = `${mark((100 * entry.volatility).toPrecision(4), byRisk[k])} (${(100 * entry.breachRate).toFixed(1)})`;
      return [entry.label, { score, risk }];
    }),
  );
}

/** A table of scores and one of risks, in the first panel's order. The middle panel gives the times. */
export function leagueSection(results: [Ground, Entry[]][]): string[] {
  const cells = results.map(([, entries]) => groundCells(entries));
  const labels = [...new Set(cells.flatMap((own) => [...own.keys()]))];
  if (labels.length === 0) return [];
  const [timed, timedEntries] = results[results.length >> 1];
  const time = (label: string): string => {
    const entry = timedEntries.find((own) => own.label === label) as Entry;
    if (!entry.outcome) return `about ${Math.ceil(estimateSeconds(entry, timed))} s`;
    return 'scores' in entry.outcome ? formatSeconds(entry.outcome.seconds) : '';
  };
  const row = (label: string, kind: 'score' | 'risk'): string[] => [
    `\`${label}\``,
    ...cells.map((own) => own.get(label)?.[kind] ?? ''),
  ];
  const titles = results.map(([{ title }]) => title);
  return [
    markdownTable(
      ['Gaussian log score (t)', ...titles],
      labels.map((label) => row(label, 'score')),
    ),
    markdownTable(
      ['min-variance volatility, % (99% VaR breached, %)', ...titles, `CPU time on ${timed.title}`],
      labels.map((label) => [...row(label, 'risk'), time(label)]),
    ),
    ...results.flatMap(([{ title }, entries]) => failures(entries).map((failure) => `${title}. ${failure}`)),
  ];
}

/** `auto` beside the best of the other models on each panel. `dynamic-factor` is a form of `auto`, and so no rival. */
export function summaryTable(results: [Ground, Entry[]][]): string {
  const score = ({ gaussianLogScore }: Scored): string => gaussianLogScore.toFixed(2);
  const risk = ({ volatility }: Scored): string => (100 * volatility).toPrecision(4);
  const rows = results.flatMap(([{ title }, entries]) => {
    const scored = ranked(entries);
    const auto = scored.find(({ label }) => label === 'auto');
    const rivals = scored.filter(({ label }) => label !== 'auto' && label !== 'dynamic-factor');
    if (!auto || rivals.length === 0) return [];
    const [best] = rivals;
    const [safest] = rivals.toSorted((first, second) => first.volatility - second.volatility);
    const scores = [score(auto), `${score(best)} \`${best.label}\``];
    const risks = [risk(auto), `${risk(safest)} \`${safest.label}\``];
    return [[title, ...scores, ...risks, (100 * auto.breachRate).toFixed(1)]];
  });
  const scoreColumns = ['Gaussian log score of `auto`', 'best of the others'];
  const riskColumns = ['min-variance volatility of `auto`, %', 'lowest of the others'];
  return markdownTable(['panel', ...scoreColumns, ...riskColumns, '99% VaR of `auto` breached, %'], rows);
}

export function raggedSection(results: [RaggedGround, Entry[]][]): string[] {
  const rows = results.flatMap(([{ id, baseline }, entries]) => {
    const own = ranked(entries).map(({ label, gaussianLogScore, volatility, bias, breachRate }) => [
      id,
      `\`${label}\``,
      gaussianLogScore.toFixed(4),
      (100 * volatility).toFixed(2),
      bias.toFixed(2),
      (100 * breachRate).toFixed(1),
    ]);
    return own.length > 0 ? [...own, [id, 'baseline', ...baseline, '']] : [];
  });
  const header = ['panel', 'model', 'Gaussian log score an asset', 'min-variance volatility, %', 'its bias'];
  const table = markdownTable([...header, '99% VaR breached, %'], rows);
  return rows.length > 0 ? [table, ...results.flatMap(([, entries]) => failures(entries))] : [];
}

/** The bias and, up to ten days, the breaches in percent. A figure outside its target is bold. */
function calibrationCell(kind: BookKind, horizon: number, tally?: Tally): string {
  if (!tally) return '';
  const [bias, rate] = [Math.sqrt(tally.squares / tally.count), (100 * tally.breaches) / tally.count];
  const [low, high] = kind === 'basket' || kind === 'triangle' ? [0.8, 1.25] : horizon > 1 ? [0.85, 1.15] : [0.9, 1.1];
  const breaches = horizon > 10 ? '' : ` (${mark(rate.toFixed(1), rate < (horizon > 1 ? 0.4 : 0.5) || rate > 1.6)})`;
  return mark(bias.toFixed(2), bias < low || bias > high) + breaches;
}

export function calibrationSection(label: string, results: [panel: string, tallies?: Tallies][]): string[] {
  const kinds = Object.keys(BOOKS) as BookKind[];
  const rows = HORIZONS.flatMap(({ horizon }, h) =>
    results.flatMap(([panel, tallies]) =>
      tallies ? [[horizon, panel, ...kinds.map((kind) => calibrationCell(kind, horizon, tallies[h][kind]))]] : [],
    ),
  );
  return rows.length > 0 ? [`### \`${label}\``, markdownTable(['days', 'panel', ...Object.values(BOOKS)], rows)] : [];
}

/** The percentage of breaches of equal weights, long and short, at one day and at ten. */
export function tailsSection(results: [panel: string, tallies?: Tallies][]): string[] {
  const known = results.flatMap(([panel, tallies]): [string, Tallies[]][] => (tallies ? [[panel, [tallies]]] : []));
  const rates = (all: Tallies[]): string[] =>
    [0, 1].flatMap((h) =>
      (['equal', 'short'] as const).map((kind) => {
        const total = (field: keyof Tally): number => sum(all.map((tallies) => tallies[h][kind]?.[field] ?? 0));
        return ((100 * total('breaches')) / total('count')).toFixed(2);
      }),
    );
  const rows = [...known, ['pooled', known.flatMap(([, all]) => all)] as const].map(([panel, all]) => [
    panel,
    ...rates(all),
  ]);
  return known.length > 0
    ? [markdownTable(['panel', 'long, 1 day', 'short, 1 day', 'long, 10 days', 'short, 10 days'], rows)]
    : [];
}
