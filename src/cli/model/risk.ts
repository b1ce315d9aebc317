// What `risk` does.
import { riskSheet } from '../../client/risk-sheet.js';
import { toCsv } from '../../core/csv.js';
import { amended, CovariaError, type Warning } from '../../core/errors.js';
import { readAssetTable, readWeights } from '../../ingest/holdings/by-asset.js';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { readHoldings } from '../../ingest/holdings/read.js';
import { badOption } from '../../ingest/report.js';
import { defined, pickFields, type Fields } from '../arguments.js';
import { readInputs, tell, warn, write } from '../io.js';
import type { QuestionFlags } from './command.js';
import { openKept } from './kept.js';
import { riskSummary } from './risk-report.js';

interface RiskFlags extends QuestionFlags {
  benchmark?: string;
  scenario?: object[];
  factors?: string[];
  exposures?: string;
  baseline?: string;
  baselineVersion?: number;
  baselineAsOf?: string;
  baseCurrency?: string;
  names?: string;
}

/** Flags that are the request's fields as they stand. */
const PLAIN = [
  'level',
  'horizon',
  'method',
  'seed',
  'mean',
  'pastRows',
  'asOf',
  'version',
  'baseCurrency',
  'rates',
  'by',
  'marginal',
  'window',
  'rescale',
];

/** A file beside the book. The reader's flags are the book's, so its advice is not worded as flags. */
async function readBeside<Read extends { warnings: Warning[] }>(
  path: string,
  read: (bytes: Uint8Array) => Promise<Read>,
  plainest: string,
): Promise<Read> {
  const [{ bytes }] = await readInputs([path]);
  const found = await read(bytes).catch((error: unknown) => {
    throw error instanceof CovariaError ? amended(error, ({ message }) => `${path}: ${message} ${plainest}`) : error;
  });
  warn(found.warnings);
  return found;
}

async function benchmarkOf(path: string, assets: string[], names?: string): Promise<Fields> {
  const plainest = 'A benchmark is plainest as names and weights such as 5%.';
  return Object.fromEntries(
    (await readBeside(path, (bytes) => readWeights(bytes, assets, { names }), plainest)).weights,
  );
}

async function factorsOf({ factors: series, exposures: path, names }: RiskFlags, assets: string[]): Promise<Fields> {
  if (!path) return defined({ series });
  const plainest = 'Exposures are plainest as a column of names, one of groups, and one of numbers for each factor.';
  const { labels, numbers } = await readBeside(path, (bytes) => readAssetTable(bytes, assets, { names }), plainest);
  if (labels.size > 1)
    badOption(
      `${path} has ${labels.size} columns of text: ${[...labels.keys()].join(', ')}. Keep the one that holds the groups.`,
    );
  const [groups] = labels.values();
  const exposures = Object.fromEntries(Array.from(numbers, ([name, entries]) => [name, Object.fromEntries(entries)]));
  return defined({ series, groups: groups && Object.fromEntries(groups), exposures });
}

async function baselineOf(flags: RiskFlags, assets: string[]): Promise<Fields | undefined> {
  const { baseline: path, baselineVersion: version, baselineAsOf: asOf } = flags;
  const when = defined({ version, asOf });
  if (!path) return Object.keys(when).length > 0 ? when : undefined;
  const options = { ...pickFields(flags, holdingsOptionsSchema), baseCurrency: flags.baseCurrency };
  const { book } = await readBeside(
    path,
    (bytes) => readHoldings(bytes, assets, options),
    'It is read as the book is.',
  );
  const weights = Object.fromEntries(book.amounts.map(({ asset, amount }) => [asset, amount]));
  return { ...when, ...(book.kind === 'weights' ? { weights } : { holdings: book.holdings }) };
}

/** A map of names stands in the flag itself, or in the file that it names. */
async function namesOf(given: string | undefined): Promise<string | undefined> {
  if (given === undefined || /[={\n]/.test(given)) return given;
  return new TextDecoder().decode((await readInputs([given]))[0].bytes);
}

export async function runRisk(name: string, path: string, given: RiskFlags): Promise<void> {
  const flags = { ...given, names: await namesOf(given.names) };
  const model = await openKept(name, flags);
  const [book] = await readInputs([path]);
  const { assets, period } = await model.status();
  const request = defined({
    ...Object.fromEntries(Object.entries(flags).filter(([key]) => PLAIN.includes(key))),
    scenarios: flags.scenario,
    benchmark: flags.benchmark && (await benchmarkOf(flags.benchmark, assets, flags.names)),
    factors: await factorsOf(flags, assets),
    baseline: await baselineOf(flags, assets),
  });
  const risk = await model.riskOfFile(book.bytes, { ...pickFields(flags, holdingsOptionsSchema), ...request });
  if (!flags.quiet) tell('read', risk.book.notes.join(' '));
  warn(risk.warnings);
  await write(risk, flags, { summary: () => riskSummary(risk, period), csv: () => toCsv(riskSheet(risk)) });
}
