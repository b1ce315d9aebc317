// What `portfolio` does, and its answer for people and as CSV.
import { toCsv } from '../../core/csv.js';
import { counted } from '../../ingest/report.js';
import { portfolioRequestSchema } from '../../questions/portfolio/schemas.js';
import { pickFields } from '../arguments.js';
import { warn, write } from '../io.js';
import { LISTED_ASSETS } from '../summaries.js';
import { bold, over, percent, standing, table } from '../text.js';
import type { ModelFlags } from './command.js';
import { openKept, type Reply } from './kept.js';

function portfolioSummary(portfolio: Reply<'portfolio'>, period?: string): string {
  const { assets, weights, contributions, volatility, horizon } = portfolio;
  const held = [...assets.keys()]
    .filter((j) => Math.abs(weights[j]) > 1e-9)
    .sort((i, j) => Math.abs(weights[j]) - Math.abs(weights[i]));
  const rows = held
    .slice(0, LISTED_ASSETS)
    .map((j) => [assets[j], percent(weights[j]), percent(contributions[j] / volatility, 1)]);
  return [
    bold(`A portfolio of ${held.length} of ${counted(assets.length, 'asset')}, ${standing(portfolio)}`),
    `Its volatility is ${percent(volatility, 3)} ${over(horizon, period)}.\n`,
    table(['asset', 'weight', 'share of risk'], rows),
    ...(held.length > rows.length ? [`… and ${held.length - rows.length} more, which --csv lists`] : []),
  ].join('\n');
}

function portfolioCsv({ assets, weights, contributions }: Reply<'portfolio'>): string {
  return toCsv([
    ['asset', 'weight', 'contribution'],
    ...assets.map((asset, j) => [asset, weights[j], contributions[j]]),
  ]);
}

export async function runPortfolio(name: string, flags: ModelFlags): Promise<void> {
  const model = await openKept(name, flags);
  const { period } = await model.status();
  const portfolio = await model.ask('portfolio', pickFields(flags, portfolioRequestSchema));
  warn(portfolio.warnings);
  await write(portfolio, flags, {
    summary: () => portfolioSummary(portfolio, period),
    csv: () => portfolioCsv(portfolio),
  });
}
