// Calls on fitted models, where tenants compete and where answers are large.
import { execFile, spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { awaitEnd, call } from '../../harness/http.js';
import { inlineData } from '../../harness/simulate.js';
import { packageFile } from '../../src/core/files.js';
import { quantile } from '../../src/numerics/vector.js';
import type { Job } from '../../src/store/jobs.js';
import { formatSeconds, Unavailable, type BenchCase } from '../lib/case.js';
import { megabytesOf, pinToCore, secondsFor, withService } from '../lib/service.js';
import { wideMarket } from '../lib/wide.js';

const as = (key: string): Record<string, string> => ({ authorization: `Bearer ${key}`, prefer: 'wait=120' });

/** One tenant's risk of ten positions, alone and then while another keeps so many simulations under way. */
function fairCalls(simulations: number): BenchCase {
  return {
    id: `service/fair-calls-${simulations}`,
    title: `The risk of ten positions beside ${simulations} long Monte Carlo calls of another tenant, on one worker and one core, median of 21`,
    run: () =>
      withService({ COVARIA_API_KEYS: 'small:s,large:l', COVARIA_DRAIN_SECONDS: 0 }, async ({ url, pids }) => {
        const data = inlineData(wideMarket(400, 100));
        const fit = { type: 'fit', data, model: { name: 'ewma' }, alias: 'desk', form: 'volatility' };
        for (const key of ['s', 'l']) await call(`${url}/v1/jobs`, fit, as(key));
        // A free core would hide what the sharing costs.
        pinToCore(pids('worker')[0], 0);
        const risk = `${url}/v1/models/desk/risk`;
        const book = (size: number): object =>
          Object.fromEntries(data.assets.slice(0, size).map((name) => [name, 1e6]));
        const timeSmall = async (): Promise<number[]> => {
          const times: number[] = [];
          while (times.length < 21) times.push(await secondsFor(() => call(risk, { positions: book(10) }, as('s'))));
          return times;
        };
        await timeSmall();
        const alone = quantile(await timeSmall(), 0.5);

        const stop = new AbortController();
        const body = JSON.stringify({ positions: book(100), method: 'monte-carlo', horizon: 30 });
        const simulate = async (): Promise<void> => {
          for (;;) {
            const response = await fetch(risk, { method: 'POST', headers: as('l'), body, signal: stop.signal });
            if (!response.ok) throw new Error(await response.text());
          }
        };
        const load = Promise.all(Array.from({ length: simulations }, simulate));
        const beside = await Promise.race([sleep(1000).then(timeSmall), load as Promise<never>]);
        stop.abort();
        const [median, most] = [quantile(beside, 0.5), Math.max(...beside)];
        const quality = `${(median / alone).toFixed(1)} times its ${formatSeconds(alone)} alone, at most ${(most / alone).toFixed(1)} (target: 4)`;
        return { seconds: median, megabytes: megabytesOf(pids('worker')[0], 'VmHWM'), quality };
      }),
  };
}

/** Fits the default model to a year of 3,000 assets. */
async function fitWide(url: string, alias: string): Promise<void> {
  const fit = { type: 'fit', data: inlineData(wideMarket(252, 3000)), alias };
  await awaitEnd(url, await call<Job>(`${url}/v1/jobs`, fit));
}

const INTO_PANDAS = `
import sys, time
sys.path.insert(0, sys.argv[1])
from pandas_client import Covaria
for _ in range(5):
    started = time.perf_counter()
    frame = Covaria(sys.argv[2]).frame("/v1/models/wide/forecast")
    print(time.perf_counter() - started)
assert frame.shape == (3000, 3000) and (frame.to_numpy().diagonal() > 0).all()`;

const intoPandas: BenchCase = {
  id: 'service/arrow-3000',
  title: 'The 3,000 × 3,000 covariance from request to a pandas frame, as Arrow, median of 5',
  target: { seconds: 2 },
  run() {
    const python = process.env.PYTHON ?? 'python3';
    if (spawnSync(python, ['-c', 'import pandas, pyarrow, requests']).status !== 0)
      throw new Unavailable('Set PYTHON to one with pandas, pyarrow and requests.');
    return withService({}, async ({ url, pids }) => {
      await fitWide(url, 'wide');
      const { stdout } = await promisify(execFile)(python, ['-B', '-c', INTO_PANDAS, packageFile('examples'), url]);
      const times = stdout.trim().split('\n').map(Number);
      const megabytes = megabytesOf(pids('API')[0], 'VmHWM');
      return { seconds: quantile(times, 0.5), firstSeconds: times[0], megabytes };
    });
  },
};

const idleMemory: BenchCase = {
  id: 'service/idle-memory',
  title: 'Three models of 3,000 assets are fitted, asked and deleted; the memory 30 s later',
  slow: true,
  run: () =>
    withService({}, async ({ url, pids }) => {
      const resident = (): number[] => (['worker', 'API'] as const).map((role) => megabytesOf(pids(role)[0], 'VmRSS'));
      const before = resident();
      const models = ['a', 'b', 'c'];
      const seconds = await secondsFor(async () => {
        for (const alias of models) {
          await fitWide(url, alias);
          const { assets } = await call<{ assets: string[] }>(`${url}/v1/models/${alias}/forecast?form=volatility`);
          await call(`${url}/v1/models/${alias}/risk`, { positions: { [assets[0]]: 1 }, method: 'historical' });
        }
      });
      const loaded = resident();
      for (const alias of models) await fetch(`${url}/v1/models/${alias}`, { method: 'DELETE' });
      await sleep(30_000);
      const after = resident();
      const [worker, api] = [0, 1].map((k) => [before, loaded, after].map((sizes) => Math.round(sizes[k])).join(', '));
      return { seconds, megabytes: after[0], quality: `before, in use and after: worker ${worker} MB; API ${api} MB` };
    }),
};

const storeSize: BenchCase = {
  id: 'service/store-3000',
  title: 'A default fit to a year of 3,000 assets and 250 daily updates, and what Redis holds of them',
  slow: true,
  run: () =>
    withService({}, async ({ url, redisUrl, pids }) => {
      const redis = new Redis(redisUrl);
      const sizeOf = async (kind: string): Promise<string> => {
        const [key] = await redis.keys(`covaria:tenant:default:${kind}:*`);
        return `${(Number(await redis.call('MEMORY', 'USAGE', key, 'SAMPLES', 0)) / 2 ** 20).toFixed(1)} MB`;
      };
      const { dates, values, ...about } = inlineData(wideMarket(502, 3000));
      const rows = (from: number, to: number): object => ({
        ...about,
        dates: dates?.slice(from, to),
        values: values.slice(from, to),
      });
      const { id } = await call<{ id: string }>(`${url}/v1/datasets`, rows(0, 252));
      await awaitEnd(url, await call<Job>(`${url}/v1/jobs`, { type: 'fit', data: { datasetId: id }, alias: 'wide' }));
      const fitted = `dataset ${await sizeOf('dataset')}, result ${await sizeOf('job')}, model ${await sizeOf('model')}`;
      const seconds = await secondsFor(async () => {
        for (let t = 252; t < 502; t++)
          await call(`${url}/v1/models/wide/observations`, { ...rows(t, t + 1), form: 'volatility' });
      });
      const quality = `${fitted}; after the updates ${await sizeOf('model')}`;
      redis.disconnect();
      return { seconds, megabytes: megabytesOf(pids('worker')[0], 'VmHWM'), quality };
    }),
};

export const cases: BenchCase[] = [fairCalls(1), fairCalls(8), intoPandas, idleMemory, storeSize];
