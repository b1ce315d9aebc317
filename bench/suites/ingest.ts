// Reading large files. The memory of an upload is the peak of the API's process, which Linux reports.
import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { call } from '../../harness/http.js';
import { startService } from '../../harness/processes.js';
import { weekdays } from '../../harness/simulate.js';
import type { DatasetSummary } from '../../src/ingest/dataset.js';
import { readDataset } from '../../src/ingest/read.js';
import { Random } from '../../src/numerics/random.js';
import { range } from '../../src/numerics/vector.js';
import { fastest, formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';

type Layout = 'wide' | 'european' | 'long';

/** Random walks at about ten bytes a price. */
function priceFile(rows: number, assets: number, layout: Layout): Buffer {
  const random = Random.fromSeed(1);
  const names = range(assets).map((j) => `S${j}`);
  const prices = names.map(() => 200);
  const lines = weekdays(rows).map((date) => {
    const cells = prices.map((price, j) => (prices[j] = price * (1 + 0.02 * (random.uniform() - 0.5))).toFixed(5));
    if (layout === 'long') return Buffer.from(cells.map((cell, j) => `${date},${names[j]},${cell}\n`).join(''));
    if (layout === 'wide') return Buffer.from(`${date},${cells.join()}\n`);
    return Buffer.from(`${date.split('-').reverse().join('.')};"${cells.join('";"').replaceAll('.', ',')}"\r\n`);
  });
  const header = layout === 'long' ? 'date,ticker,close' : ['date', ...names].join(layout === 'wide' ? ',' : ';');
  return Buffer.concat([Buffer.from(`${header}\n`), ...(layout === 'european' ? lines.reverse() : lines)]);
}

const size = ({ length }: Buffer): string => `${Math.round(length / 1e6)} MB`;

function processUsage(pid: number): { cpuSeconds: number; megabytes: number } | undefined {
  if (!existsSync(`/proc/${pid}/stat`)) return undefined;
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13).map(Number);
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
  return { cpuSeconds: (user + system) / 100, megabytes: Number(peak) / 1024 };
}

/** Uploads a file while another caller keeps asking for /healthz. */
async function upload(file: Buffer, multipart: boolean = false): Promise<Measurement> {
  const service = await startService({ COVARIA_WORKERS: 0 });
  try {
    const [api] = service.pids('API');
    const form = new FormData();
    const blob = new Blob([file as Uint8Array<ArrayBuffer>]);
    form.append('file', blob, 'prices.csv');
    await call(`${service.url}/healthz`);
    const [before, started] = [processUsage(api), performance.now()];
    let [seconds, slowest] = [0, 0];
    const sent = fetch(`${service.url}/v1/datasets?kind=prices`, {
      method: 'POST',
      body: multipart ? form : blob,
    }).finally(() => (seconds = (performance.now() - started) / 1000));
    while (seconds === 0) {
      const asked = performance.now();
      await call(`${service.url}/healthz`);
      slowest = Math.max(slowest, (performance.now() - asked) / 1000);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    const reply = (await (await sent).json()) as DatasetSummary & { code?: string };
    const after = processUsage(api);
    const byCpu = process.env.COVARIA_BENCH_CLOCK === 'cpu' && before && after;
    const outcome = reply.code ? `refused as ${reply.code}` : `${reply.rows} returns of ${reply.assets.length} assets`;
    return {
      seconds: byCpu ? after.cpuSeconds - before.cpuSeconds : seconds,
      megabytes: after?.megabytes,
      quality: `${size(file)}: ${outcome}; slowest /healthz ${formatSeconds(slowest)}`,
    };
  } finally {
    await service.stop();
  }
}

const target = { seconds: 10, megabytes: 1024 };

export const cases: BenchCase[] = [
  {
    id: 'ingest/wide',
    title: 'Upload a CSV of 2,000 assets × 5,000 rows',
    target,
    run: () => upload(priceFile(5000, 2000, 'wide')),
  },
  {
    id: 'ingest/european',
    title: 'The same as multipart: quoted, decimal commas, newest first',
    target,
    run: () => upload(priceFile(5000, 2000, 'european'), true),
  },
  {
    id: 'ingest/long',
    title: 'Upload a long CSV of 4 million lines',
    target,
    run: () => upload(priceFile(4000, 1000, 'long')),
  },
  {
    id: 'ingest/bomb',
    title: 'Refuse a gzip file that unpacks to 10 GB',
    run: () => upload(Buffer.concat(Array<Buffer>(600).fill(gzipSync(Buffer.alloc(2 ** 24, '1,'))))),
  },
  {
    id: 'ingest/growth',
    title: 'Read 500 assets × 10,000 rows in process, beside a tenth of the rows',
    async run() {
      const [small, large] = [1000, 10_000].map((rows) => priceFile(rows, 500, 'wide'));
      const tenth = await fastest(3, () => readDataset(small, { kind: 'prices' }));
      const { seconds } = await fastest(2, () => readDataset(large, { kind: 'prices' }));
      return {
        seconds,
        quality: `${size(large)} take ${(seconds / tenth.seconds).toFixed(1)} times as long as ${size(small)}`,
      };
    },
  },
];
