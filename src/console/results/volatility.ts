import { get, query } from '../api.js';
import { shareBars } from '../charts/bars.js';
import { COLOURS, positions } from '../charts/chart.js';
import { lineChart, timeAxis, type Line } from '../charts/lines.js';
import { box, fill, type Child } from '../dom.js';
import { csvButton } from '../download.js';
import { count, percent, roundPercent } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { button, card, chooser, failure, hint, loading, slot } from '../widgets.js';

const MOST_LINES = 10;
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
  const sorted = values.map((row) => Float64Array.from(row).sort());
  const at = (share: number): number[] => sorted.map((row) => row[Math.round(share * (row.length - 1))]);
  return [
    { name: '90th percentile', values: at(0.9), colour: COLOURS.faint },
    { name: 'Median asset', values: at(0.5), colour: COLOURS.ink },
    { name: '10th percentile', values: at(0.1), colour: COLOURS.faint },
  ];
}

/** Few assets all get a line. Of many, the spread is drawn, and any can be added to it. */
async function pathChart(
  { modelId, assets, rows }: FitResult,
  tools: HTMLElement,
  left: AbortSignal,
): Promise<Child[]> {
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
    const formats = { format: percent, tickFormat: roundPercent };
    fill(place, lineChart({ quantity: 'Volatility', ...axis, lines: [...own, ...spread], ...formats, legend: true }));
  };
  const list = chooser('Asset to add', assets);
  const add = button('Add', () => shown.add(list.selectedIndex) && draw(), 'small');
  const cells = [[dates ? 'date' : 'row', ...assets], ...values.map((row, k) => [axis.x[k], ...row])];
  fill(
    tools,
    many && list,
    many && add,
    csvButton('volatility', () => cells),
  );
  draw();
  const thinning = every > 1 ? ` One row in ${every} is drawn.` : '';
  return [hint(`Per period, in sample: each row’s forecast from the rows before it.${thinning}`), place];
}

export function volatilityCard(result: FitResult, dynamic: boolean, left: AbortSignal): HTMLElement {
  const { assets, rows, forecast } = result;
  const bars = (): HTMLElement => shareBars('Volatility', assets, forecast.volatility, { height: 460 });
  if (!dynamic) {
    const cells = [['asset', 'volatility'], ...assets.map((name, j) => [name, forecast.volatility[j]])];
    const caption = 'Per period. This model holds them constant, so their paths are flat.';
    return card({ title: 'Volatility', caption, tools: [csvButton('volatility', () => cells)] }, bars());
  }
  const [content, tools] = [slot(), box('tools')];
  const withoutPaths = (): Child[] => [
    box('spread', hint('Only the forecast’s volatilities are drawn.'), button('Compute the paths', load, 'small')),
    bars(),
  ];
  const load = (): void => {
    fill(content.node, loading(`Running the model through ${count(rows, 'row')}…`));
    content.show(pathChart(result, tools, left).catch((error: unknown) => [failure(error), ...withoutPaths()]));
  };
  if (assets.length <= MOST_ASSETS_UNASKED) load();
  else fill(content.node, ...withoutPaths());
  return card({ title: 'Volatility paths', tools: [tools], wide: true }, content.node);
}
