// A live model on a service, and timed calls to it on one connection.
import { Agent, request } from 'node:http';
import { call, runJob } from '../../harness/http.js';
import type { Service } from '../../harness/processes.js';
import { simulateDcc } from '../../harness/simulate.js';
import { writePanel } from '../../src/ingest/write.js';
import { rowView, sliceRows } from '../../src/numerics/matrix.js';
import { secondsFor } from './service.js';
import { wideMarket } from './wide.js';

const FITTED_ROWS = 750;

export interface Desk {
  assets: string[];
  /** Sends the next row, and gives the seconds to its answer. */
  update(form?: string): Promise<number>;
  ask(path: string, body?: object): Promise<number>;
}

export async function openDesk({ url }: Service, width: number, name: string, more: number): Promise<Desk> {
  const rows = FITTED_ROWS + more;
  const { assets, dates, values } = width > 100 ? wideMarket(rows, width) : simulateDcc({ rows, assets: width });
  const history = { assets, dates: dates && dates.slice(0, FITTED_ROWS), values: sliceRows(values, 0, FITTED_ROWS) };
  const { id } = await call<{ id: string }>(`${url}/v1/datasets?kind=returns&returns=log`, writePanel(history, 'csv'));
  await runJob(url, { type: 'fit', data: { datasetId: id }, model: { name }, alias: 'desk', form: 'volatility' });
  const agent = new Agent({ keepAlive: true });
  const ask = (path: string, body?: object): Promise<number> => {
    const payload = body && JSON.stringify(body);
    return secondsFor(
      () =>
        new Promise((resolve, reject) =>
          request(`${url}/v1/models/desk/${path}`, { agent, method: body ? 'POST' : 'GET' }, (reply) =>
            reply
              .resume()
              .on('end', () =>
                reply.statusCode === 200 ? resolve(0) : reject(new Error(`${reply.statusCode} from ${path}`)),
              ),
          )
            .on('error', reject)
            .end(payload),
        ),
    );
  };
  let t = FITTED_ROWS;
  const update = (form?: string): Promise<number> =>
    ask('observations', { dates: dates?.slice(t, t + 1), values: [Array.from(rowView(values, t++))], form });
  return { assets, update, ask };
}

export async function repeat(count: number, step: () => Promise<number>): Promise<number[]> {
  const times: number[] = [];
  while (times.length < count) times.push(await step());
  return times;
}
