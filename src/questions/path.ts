// A page of the in-sample path, made on request by running the filter again: no path is ever stored.
import { z } from 'zod';
import { toCsv } from '../core/csv.js';
import { codedError } from '../core/errors.js';
import type { Panel } from '../core/panel.js';
import type { Forecast } from '../estimators/contract/model.js';
import { column, type Matrix } from '../numerics/matrix.js';
import { LIMITS } from '../ingest/options.js';
import { range } from '../numerics/vector.js';
import type { LiveModel } from '../live/model.js';
import { locateAssets } from '../ingest/by-name.js';
import { type Extras, type LiveCall, type LiveOutcome, answerShape, chosenAssetsSchema } from '../live/call.js';
import { openModel, widthOf } from '../live/open.js';
import { rerun } from '../analysis/rerun.js';

const PATH_KINDS = ['volatility', 'correlation', 'covariance'] as const;
type Kind = (typeof PATH_KINDS)[number];

const PAGE_VALUES = 500_000;
/** Each row of a page costs a Cholesky factor, in the exit gate. This bounds rows × assets³, or its like for factors. */
const PAGE_WORK = 2e10;

export const pathRequestSchema = z.strictObject({
  kind: z.enum(PATH_KINDS).default('volatility').describe('Volatilities, correlations of pairs, or whole matrices.'),
  assets: chosenAssetsSchema,
  offset: z.int().min(0).max(LIMITS.rows).default(0).describe('The number of rows to pass over.'),
  limit: z.int().min(1).max(100_000).default(1000).describe('The most rows to show. Wide rows make shorter pages.'),
  every: z.int().min(1).max(LIMITS.rows).default(1).describe('Show one row in this many.'),
});
type Input = z.output<typeof pathRequestSchema> & { csv?: boolean };

const figures = z.array(z.array(z.number().nullable()));

export const pathSchema = z
  .strictObject({
    modelId: answerShape.modelId,
    kind: z.enum(PATH_KINDS),
    assets: z.array(z.string()),
    pairs: z.array(z.array(z.string()).length(2)).optional().describe('For correlations: every pair of the assets.'),
    total: z.int().describe('The number of rows fitted and applied.'),
    offset: z.int(),
    next: z.int().nullable().describe('The offset of the next page, or null after the last.'),
    dates: z.array(z.string()).nullable(),
    values: figures.optional().describe('A row for each date: a volatility an asset, or a correlation a pair.'),
    matrices: z.array(figures).optional().describe('For covariances: a matrix for each date.'),
  })
  .meta({
    id: 'Path',
    description:
      'The forecast for each row from the rows before it, by the fitted parameters. It is null before an asset’s first return.',
  });

/** The entries of the covariance that a row of the path shows. */
export function entriesOf(kind: Kind, columns: number[]): [number, number][] {
  if (kind === 'volatility') return columns.map((j) => [j, j]);
  return columns.flatMap((i, k) =>
    columns.slice(kind === 'correlation' ? k + 1 : k).map((j): [number, number] => [i, j]),
  );
}

function read(forecast: Forecast, kind: Kind, entries: [number, number][]): Float64Array {
  const { volatility } = forecast;
  if (kind === 'volatility') return volatility;
  const { cols, data } = forecast.covariance;
  return Float64Array.from(
    entries,
    ([i, j]) => data[i * cols + j] / (kind === 'correlation' ? volatility[i] * volatility[j] : 1),
  );
}

function run({ snapshot }: LiveModel, input: Input, { history, resumed }: Extras): LiveOutcome {
  const { assets: all, dates, values } = history as Panel;
  const { kind, assets = all, offset, limit, every, csv } = input;
  const columns = locateAssets(assets, all);
  if (kind === 'correlation' && columns.length < 2)
    throw codedError('too-few-assets', 'A path of correlations needs at least 2 assets.');
  const width = kind === 'volatility' ? columns.length : columns.length ** 2 / (kind === 'correlation' ? 2 : 1);
  if (width > 2 * PAGE_VALUES)
    throw codedError('too-costly', `One row of this path has over ${2 * PAGE_VALUES} values. Choose fewer assets.`);
  const model = openModel(snapshot);
  const { factors } = widthOf(model);
  const work = factors === undefined ? all.length ** 3 : 50 * all.length * factors;
  const room = Math.max(1, Math.floor(Math.min(limit, PAGE_VALUES / width, PAGE_WORK / work)));
  const rows = range(Math.max(0, Math.min(room, Math.ceil((values.rows - offset) / every)))).map(
    (k) => offset + k * every,
  );
  const entries = entriesOf(kind, range(columns.length));

  const before = rerun(model, history as Panel, resumed);
  const firsts = columns.map((j) => column(values, j).findIndex((value) => !Number.isNaN(value)));
  const follow = <Value>(show: (forecast: Forecast, unlisted: boolean[]) => Value): Value[] =>
    rows.map((t) =>
      show(
        before(t).forecast().subset(columns),
        firsts.map((first) => first < 0 || t < first),
      ),
    );
  const flat = (forecast: Forecast, unlisted: boolean[]): Float64Array =>
    read(forecast, kind, entries).map((value, k) => (unlisted[entries[k][0]] || unlisted[entries[k][1]] ? NaN : value));
  const matrix = ({ covariance: { cols, data } }: Forecast, unlisted: boolean[]): Matrix => ({
    rows: cols,
    cols,
    data: data.map((value, k) => (unlisted[Math.floor(k / cols)] || unlisted[k % cols] ? NaN : value)),
  });
  if (csv) {
    const names = entries.map(([i, j]) => (kind === 'volatility' ? assets[i] : `${assets[i]} / ${assets[j]}`));
    const lines = follow(flat).map((line, k) => [dates?.[rows[k]] ?? rows[k] + 1, ...line]);
    return { reply: toCsv([[dates ? 'date' : 'row', ...names], ...lines]) };
  }
  const next = offset + rows.length * every;
  return {
    reply: {
      kind,
      assets,
      pairs: kind === 'correlation' ? entries.map((entry) => entry.map((j) => assets[j])) : undefined,
      total: values.rows,
      offset,
      next: next < values.rows ? next : null,
      dates: dates && rows.map((t) => dates[t]),
      ...(kind === 'covariance' ? { matrices: follow(matrix) } : { values: follow(flat) }),
    },
  };
}

export const pathCall: LiveCall<Input> = {
  name: 'path',
  route: { method: 'GET', path: 'path', operationId: 'getPath', summary: 'Page through a model’s in-sample path' },
  request: pathRequestSchema,
  reply: pathSchema,
  needsHistory: () => true,
  run,
};
