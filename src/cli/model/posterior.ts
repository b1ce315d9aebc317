// What `posterior` does, and its answer for people and as CSV.
import { toCsv } from '../../core/csv.js';
import { posteriorRequestSchema } from '../../questions/posterior.js';
import { warn, write } from '../io.js';
import { LISTED_ASSETS } from '../summaries.js';
import { bold, percent, standing, table } from '../text.js';
import { openKept, type Reply } from './kept.js';
import type { PortfolioFlags } from './portfolio-flags.js';
import { readRequest } from './portfolio-request.js';

const HEADER = ['asset', 'weight', 'lower', 'upper', 'volatility', 'volatilityLower', 'volatilityUpper'];

function linesOf({
  assets,
  weights,
  drawnWeights,
  drawnVolatilities: drawn,
}: Reply<'posterior'>): [string, ...number[]][] {
  const columns = [weights, drawnWeights.lower, drawnWeights.upper, drawn.mean, drawn.lower, drawn.upper];
  return assets.map((asset, j) => [asset, ...columns.map((values) => values[j])]);
}

function summaryOf(posterior: Reply<'posterior'>): string {
  const lines = linesOf(posterior).sort((first, second) => Math.abs(second[1]) - Math.abs(first[1]));
  const rows = lines
    .slice(0, LISTED_ASSETS)
    .map(([asset, ...values]) => [asset, ...values.map((value) => percent(value))]);
  return [
    bold(
      `${percent(posterior.credibleLevel, 1)} intervals from ${posterior.draws} posterior draws, ${standing(posterior)}`,
    ),
    '',
    table(['asset', 'weight', 'from', 'to', 'volatility', 'from', 'to'], rows),
    ...(lines.length > rows.length ? [`… and ${lines.length - rows.length} more, which --csv lists`] : []),
  ].join('\n');
}

/** With the matrices, the CSV holds those, one below the other. */
function csvOf(posterior: Reply<'posterior'>): string {
  const { assets, covariances } = posterior;
  if (!covariances) return toCsv([HEADER, ...linesOf(posterior)]);
  const rows = covariances.flatMap((matrix, draw) => matrix.map((row, i) => [draw + 1, assets[i], ...row]));
  return toCsv([['draw', 'asset', ...assets], ...rows]);
}

export async function runPosterior(name: string, flags: PortfolioFlags): Promise<void> {
  const model = await openKept(name, flags);
  const { request } = await readRequest(flags, (await model.status()).assets, posteriorRequestSchema);
  const posterior = await model.ask('posterior', request);
  warn(posterior.warnings);
  await write(posterior, flags, {
    summary: () => (posterior.covariances ? csvOf(posterior).trimEnd() : summaryOf(posterior)),
    csv: () => csvOf(posterior),
  });
}
