// What `portfolio` does, and its answer for people and as CSV.
import { tradeSheet } from '../../client/trade-sheet.js';
import { toCsv } from '../../core/csv.js';
import { counted } from '../../ingest/report.js';
import { requireWritable, warn, write } from '../io.js';
import { requireApart } from '../model-file.js';
import { LISTED_ASSETS } from '../summaries.js';
import { bold, over, percent, standing, table } from '../text.js';
import { openKept, type Reply } from './kept.js';
import type { PortfolioFlags } from './portfolio-flags.js';
import { readRequest } from './portfolio-request.js';

type Portfolio = Reply<'portfolio'>;

function limitTable({ limits }: Portfolio): string[] {
  if (limits.every(({ label }) => label === 'budget')) return [];
  const figure = (value?: number): string => (value === undefined ? '' : String(Number(value.toFixed(6))));
  const rows = limits.map(({ label, value, min, max, binding, shadowPrice }) => [
    label,
    ...[value, min, max].map(figure),
    binding ? shadowPrice.toPrecision(3) : '',
  ]);
  return ['', table(['limit', 'value', 'min', 'max', 'shadow price'], rows)];
}

function portfolioSummary(portfolio: Portfolio, period?: string): string {
  const { assets, weights, trades, contributions, volatility, trackingError, turnover, cost, horizon } = portfolio;
  const shown = [...assets.keys()]
    .filter((j) => weights[j] !== 0 || trades?.[j])
    .sort((i, j) => Math.abs(weights[j]) - Math.abs(weights[i]));
  const rows = shown
    .slice(0, LISTED_ASSETS)
    .map((j) => [
      assets[j],
      percent(weights[j]),
      ...(trades ? [trades[j] ? percent(trades[j]) : ''] : []),
      percent(contributions[j] / volatility || 0, 1),
    ]);
  const tracking = trackingError === undefined ? '' : `, and its tracking error ${percent(trackingError, 3)},`;
  const trading = `It takes ${counted(trades?.filter(Boolean).length ?? 0, 'trade')}, with a turnover of ${percent(turnover)}`;
  return [
    bold(
      `A portfolio of ${weights.filter(Boolean).length} of ${counted(assets.length, 'asset')}, ${standing(portfolio)}`,
    ),
    `Its volatility is ${percent(volatility, 3)}${tracking} ${over(horizon, period)}.`,
    ...(trades ? [`${trading}${cost ? ` and a cost of ${percent(cost, 3)}` : ''}.`] : []),
    '',
    table(['asset', 'weight', ...(trades ? ['trade'] : []), 'share of risk'], rows),
    ...(shown.length > rows.length ? [`… and ${shown.length - rows.length} more, which --csv lists`] : []),
    ...limitTable(portfolio),
  ].join('\n');
}

function portfolioCsv({ assets, weights, contributions, trades }: Portfolio): string {
  return toCsv([
    ['asset', 'weight', 'contribution', ...(trades ? ['trade'] : [])],
    ...assets.map((asset, j) => [asset, weights[j], contributions[j], ...(trades ? [trades[j]] : [])]),
  ]);
}

export async function runPortfolio(name: string, flags: PortfolioFlags): Promise<void> {
  const model = await openKept(name, flags);
  if (!flags.url) requireApart(name, flags.trades);
  await requireWritable(flags.trades);
  const { assets, period } = await model.status();
  const { request, value } = await readRequest(flags, assets);
  const portfolio = await model.ask('portfolio', request);
  warn(portfolio.warnings);
  const csv = (): string => toCsv(tradeSheet(portfolio, value));
  if (flags.trades) await write(portfolio, { csv: true, output: flags.trades }, { summary: csv, csv });
  await write(portfolio, flags, {
    summary: () => portfolioSummary(portfolio, period),
    csv: () => portfolioCsv(portfolio),
  });
}
