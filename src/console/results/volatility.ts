import { get, query } from '../api.js';
import { COLOURS, positions } from '../charts/chart.js';
import { lineChart, timeAxis, type Line } from '../charts/lines.js';
import { box, element, fill, type Child } from '../dom.js';
import { csvButton } from '../download.js';
import { count, number } from '../format.js';
import { assetField, pagedTable } from '../long-lists.js';
import { aloneAt, hasOwnUnit, nounOf, returnFormat, returnTicks, yearly, type Rhythm } from '../periods.js';
import type { Model, Rows } from '../types.js';
import { button, card, form, hint, loading, slot, type Figure } from '../widgets.js';

const MOST_LINES = 12;
const POINTS = { fewest: 100, most: 3000, inAll: 90_000 };
/** A path runs the whole filter again, so for wider panels the path waits to be asked for. */
const MOST_ASSETS_UNASKED = 500;

interface Path {
  next: number | null;
  dates: string[] | null;
  values: Rows;
}

async function fetchPath(modelId: string, first: number, every: number, left: AbortSignal): Promise<Path> {
  const pages: Path[] = [];
  for (let offset: number | null = first; offset !== null; offset = pages[pages.length - 1].next)
    pages.push(await get<Path>(`v1/models/${modelId}/path?${query({ offset, every, limit: POINTS.most })}`, left));
  const dates = pages[0].dates && pages.flatMap((page) => page.dates ?? []);
  return { next: null, dates, values: pages.flatMap((page) => page.values) };
}

function quantileLines(values: Rows): Line[] {
  const sorted = values.map((row) => Float64Array.from(row.filter((value) => value !== null)).sort());
  const at = (share: number): number[] => sorted.map((row) => row[Math.round(share * (row.length - 1))]);
  return [
    { name: '90th percentile', values: at(0.9), colour: COLOURS.faint },
    { name: 'Median asset', values: at(0.5), colour: COLOURS.ink },
    { name: '10th percentile', values: at(0.1), colour: COLOURS.faint },
  ];
}

/** Few assets all get a line. Of many, the spread is drawn, and any can be added to it. */
async function pathChart(model: Model, tools: HTMLElement, left: AbortSignal): Promise<Child[]> {
  const { id: modelId, assets, rows } = model;
  const every = Math.ceil(rows / Math.max(POINTS.fewest, Math.min(POINTS.most, POINTS.inAll / assets.length)));
  // The thinned path ends on the last row.
  const first = (rows - 1) % every;
  const { dates, values } = await fetchPath(modelId, first, every, left);
  const axis = timeAxis({ dates, rows: values.map((_, k) => first + k * every + 1) });
  const many = assets.length > MOST_LINES;
  const spread = many ? quantileLines(values) : [];
  const shown = new Set(many ? [] : positions(assets.length));
  const place = box('');
  const draw = (): void => {
    const own = [...shown].map((j) => ({ name: assets[j], values: values.map((row) => row[j]) }));
    const formats = { format: returnFormat(model), tickFormat: returnTicks(model) };
    fill(place, lineChart({ quantity: 'Volatility', ...axis, lines: [...own, ...spread], ...formats, legend: true }));
  };
  const { input, list } = assetField('Asset to add', () => assets);
  const add = (): void => {
    shown.add(assets.indexOf(input.value));
    input.value = '';
    draw();
  };
  const cells = [[dates ? 'date' : 'row', ...assets], ...values.map((row, k) => [axis.x[k], ...row])];
  fill(
    tools,
    many && form(add, box('actions', input, list, element('button', { className: 'small' }, 'Add'))),
    csvButton('volatility', () => cells),
  );
  draw();
  const thinning = every > 1 ? ` One row in ${every} is drawn.` : '';
  return [
    hint(`Each ${nounOf(model)}’s forecast from the rows before it, by the present parameters.${thinning}`),
    place,
  ];
}

export function pathsCard(model: Model, left: AbortSignal): HTMLElement {
  const [content, tools] = [slot(), box('tools')];
  const load = (): void => {
    fill(content.node, loading(`Running the model through ${count(model.rows, 'row')}…`));
    content.show(pathChart(model, tools, left));
  };
  if (model.assets.length <= MOST_ASSETS_UNASKED) load();
  else
    fill(
      content.node,
      box('spread', hint('They take a while for so many assets.'), button('Compute the paths', load, 'small')),
    );
  return card({ title: 'Volatility paths', tools: [tools], wide: true }, content.node);
}

/** For one period, `horizon` ahead. */
interface Volatilities {
  horizon: number;
  volatility: number[];
}

export function meanVolatility({ horizon, volatility }: Volatilities, rhythm: Rhythm): Figure[] {
  // Prices and yields together have no common unit.
  if (rhythm.returns !== 'difference' && hasOwnUnit(rhythm)) return [];
  const mean = volatility.reduce((total, value) => total + value) / volatility.length;
  const [format, perYear] = [returnFormat(rhythm), yearly(mean, 1, rhythm)];
  return [
    [`Mean volatility, ${aloneAt(horizon, rhythm)}`, format(mean)],
    perYear !== undefined && ['Mean volatility, yearly', format(perYear)],
  ];
}

export function volatilityTable(
  { assets, observations }: Pick<Model, 'assets' | 'observations'>,
  { horizon, volatility }: Volatilities,
  rhythm: Rhythm,
): HTMLElement {
  const { periodsPerYear } = rhythm;
  const list = pagedTable({
    label: 'Volatilities',
    head: ['Asset', `For ${aloneAt(horizon, rhythm)}`, ...(periodsPerYear ? ['Yearly'] : []), 'Returns seen'],
    items: positions(assets.length).sort((a, b) => volatility[b] - volatility[a]),
    text: (j) => assets[j],
    cells: (j) => [
      assets[j],
      ...[volatility[j], yearly(volatility[j], 1, rhythm) ?? []].flat().map(returnFormat(rhythm, assets[j])),
      number(observations?.[j]),
    ],
    pageSize: 10,
  });
  const csv = csvButton('volatilities', () => [
    ['asset', 'volatility'],
    ...assets.map((name, j) => [name, volatility[j]]),
  ]);
  const year = periodsPerYear ? ` The yearly rate is √${periodsPerYear} times that of a ${nounOf(rhythm)}.` : '';
  return card({ title: 'Volatilities', caption: `The highest first.${year}`, tools: [csv] }, list);
}
