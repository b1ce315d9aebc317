// Any JSON value, readably: whatever has no chart of its own still shows.
import { box, element, type Child } from '../dom.js';
import { count, number, words } from '../format.js';
import type { JsonSchema } from '../types.js';
import { disclosure, hint, table } from '../widgets.js';

const MOST_ROWS = 500;
const MOST_COLUMNS = 12;
const INLINE_ITEMS = 6;
/** Lists with an entry for each asset. The length cannot tell: a list of penalties may be as long. */
const PER_ASSET = new Set([
  ...['omega', 'alpha', 'beta', 'A', 'B', 'C', 'factor', 'phi', 'covariance', 'correlation', 'precision', 'loadings'],
  ...['innovationVariances', 'idiosyncraticVariances', 'edgeProbabilities', 'baseVolatility'],
]);

interface Legend {
  /** Its descriptions become tooltips. */
  schema?: JsonSchema;
  assets?: string[];
}

const isScalar = (value: unknown): boolean => value === null || typeof value !== 'object';

function scalar(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return typeof value === 'string' ? value : number(value as number | null);
}

/** Built when first opened, since it may be large. */
function folded(summary: string, content: () => Child[]): HTMLElement {
  const node = disclosure(summary);
  node.addEventListener('toggle', () => node.append(box('', ...content())), { once: true });
  return node;
}

function listTable(items: unknown[], names?: string[]): Child[] {
  const shown = items.slice(0, MOST_ROWS).map((item) => (isScalar(item) ? { value: item } : (item as object)));
  const keys = [...new Set(shown.flatMap((item) => Object.keys(item)))];
  const columns = keys.slice(0, MOST_COLUMNS);
  const head = columns.map((key) => (/^\d+$/.test(key) ? `${Number(key) + 1}` : words(key)));
  const rows = shown.map((item, i) => [
    names?.[i] ?? `${i + 1}`,
    ...columns.map((key) => valueOf(key, Reflect.get(item, key), {})),
  ]);
  const cut = items.length > MOST_ROWS || keys.length > MOST_COLUMNS;
  return [
    table('Values', [names ? 'Asset' : '#', ...head], rows),
    cut && hint('Cut short. The result’s JSON has all of it.'),
  ];
}

function valueOf(name: string, value: unknown, legend: Legend): Child {
  if (isScalar(value)) return scalar(value);
  if (!Array.isArray(value)) return valueList(value as object, legend);
  const names = PER_ASSET.has(name) && legend.assets?.length === value.length ? legend.assets : undefined;
  if (!names && value.length <= INLINE_ITEMS && value.every(isScalar)) return value.map(scalar).join(', ') || 'none';
  return folded(count(value.length, names ? 'asset' : 'item'), () => listTable(value, names));
}

export function valueList(values: object, { schema, assets }: Legend = {}): HTMLElement {
  const pairs = Object.entries(values).map(([name, value]) => {
    const property = schema?.properties?.[name];
    // Beside loadings, the GARCH parameters are those of components.
    const ofComponents = name === 'garch' && 'loadings' in values;
    const shown = valueOf(name, value, { schema: property, assets: ofComponents ? undefined : assets });
    return box(
      typeof shown === 'string' ? '' : 'nested',
      element('dt', { title: property?.description ?? '' }, words(name)),
      element('dd', {}, shown),
    );
  });
  return pairs.length > 0 ? element('dl', { className: 'values' }, ...pairs) : hint('None.');
}
