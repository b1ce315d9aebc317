// What `risk` does.
import { amended, CovariaError } from '../../core/errors.js';
import type { NamedFile } from '../../index.js';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { readWeights } from '../../ingest/holdings/by-asset.js';
import { defined, pickFields } from '../arguments.js';
import { readInputs, tell, warn, write } from '../io.js';
import type { QuestionFlags } from './command.js';
import { openKept } from './kept.js';
import { riskCsv, riskSummary } from './risk-report.js';

interface RiskFlags extends QuestionFlags {
  level?: number;
  method?: string;
  pastRows?: number;
  seed?: number;
  benchmark?: string;
  scenario?: object[];
}

/** Money becomes shares of its sum. */
async function readBenchmark({ bytes, name }: NamedFile, assets: string[]): Promise<Record<string, number>> {
  const { weights, warnings } = await readWeights(bytes, assets).catch((error: unknown) => {
    if (!(error instanceof CovariaError)) throw error;
    // The reader's flags are the book's, so its advice cannot be followed here.
    throw amended(
      error,
      ({ message }) =>
        `${name ?? 'The benchmark'}: ${message} A benchmark is plainest as names and weights such as 5%.`,
    );
  });
  warn(warnings);
  return Object.fromEntries(weights);
}

export async function runRisk(name: string, path: string, flags: RiskFlags): Promise<void> {
  const model = await openKept(name, flags);
  const { level, horizon, method, seed, pastRows, asOf, version, scenario: scenarios } = flags;
  const [book, index] = await readInputs(flags.benchmark ? [path, flags.benchmark] : [path]);
  const { assets, period } = await model.status();
  const benchmark = flags.benchmark ? await readBenchmark(index, assets) : undefined;
  const request = defined({ level, horizon, method, seed, pastRows, asOf, version, scenarios, benchmark });
  const risk = await model.riskOfFile(book.bytes, { ...pickFields(flags, holdingsOptionsSchema), ...request });
  if (!flags.quiet) tell('read', risk.book.notes.join(' '));
  warn(risk.warnings);
  await write(risk, flags, { summary: () => riskSummary(risk, period), csv: () => riskCsv(risk) });
}
