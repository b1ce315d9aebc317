import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import type { Series } from '../../analysis/backtest/result.js';
import { toCsv } from '../../core/csv.js';
import { decode } from '../../core/encoding.js';
import { range } from '../../numerics/vector.js';
import { contentTypeOf, formatOf, formatQuery } from '../format.js';
import { readProduct } from '../read-product.js';
import { idParams, problems } from '../schemas.js';
import { offload, refOf, sendBytes, type App, type Services } from '../services.js';

/** About two milliseconds of writing, after which other requests get their turn. */
const CHUNK_CELLS = 2000;

const seriesSchema = z
  .strictObject({
    dates: z.array(z.string()).nullable().describe('Of the last row that each forecast covers.'),
    columns: z.array(
      z.strictObject({
        name: z.string().describe('A model’s label or equalWeights, then the figure: dcc.minVariance.return.'),
        values: z.array(z.number().nullable()),
      }),
    ),
  })
  .meta({ id: 'Series', description: 'A backtest’s figures, one for each forecast.' });

async function* csvChunks({ dates, columns }: Series): AsyncGenerator<string> {
  yield toCsv([[dates ? 'date' : 'forecast', ...columns.map(({ name }) => name)]]);
  const count = columns[0].values.length;
  const step = Math.ceil(CHUNK_CELLS / columns.length);
  for (let from = 0; from < count; from += step) {
    const rows = range(Math.min(step, count - from)).map((k) => from + k);
    yield toCsv(rows.map((t) => [dates?.[t] ?? t + 1, ...columns.map(({ values }) => values[t])]));
    await nextTurn();
  }
}

export function seriesRoutes(app: App, services: Services): void {
  app.get(
    '/v1/jobs/:id/series',
    {
      schema: {
        operationId: 'getJobSeries',
        tags: ['jobs'],
        summary: 'Download a backtest’s per-day series',
        params: idParams,
        querystring: z.strictObject({ format: formatQuery() }),
        response: { 200: seriesSchema, ...problems },
      },
    },
    async (request, reply) => {
      const bytes = await readProduct(services.store, refOf(request), 'series');
      const format = formatOf(request);
      if (format === 'csv')
        return reply.type(contentTypeOf(format)).send(Readable.from(csvChunks(decode<Series>(bytes))) as never);
      const body =
        format === 'json'
          ? await offload(services, 'render', { bytes })
          : await services.threads.run('renderArrow', { table: 'series', bytes, format });
      return sendBytes(reply, body, format);
    },
  );
}
