// Mixed jobs, uploads and live updates run while processes are killed and frozen. COVARIA_FAULTS=short runs a few on
// the WebAssembly store, and `npm run faults` all, on real Redis too.
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { runJob } from '../../harness/http.js';
import { eventually, scratchFolder, startService, storePid } from '../../harness/processes.js';
import { inlineData, simulateDcc, weekdays } from '../../harness/simulate.js';
import { sliceRows, toRows } from '../../src/numerics/matrix.js';
import { freePort } from '../../src/store/embedded/access.js';
import { persist, tinyFit } from '../support/service.js';

const whole = process.env.COVARIA_FAULTS === 'whole';
const LEAST_JOBS = whole ? 500 : 30;
const MOST_ROWS = 3000;

const history = simulateDcc({ rows: 400 + MOST_ROWS, assets: 4 });
const data = inlineData({ ...history, dates: weekdays(400), values: sliceRows(history.values, 0, 400) });
const newRows = toRows(history.values)
  .map((row, t) => ({ dates: [history.dates![t]], values: [row] }))
  .slice(400);
const search = {
  type: 'fit',
  data: inlineData(simulateDcc({ rows: 200, assets: 60 })),
  model: { name: 'graphical', chains: 4, iterations: 6000 },
};
const mixture = [
  tinyFit,
  { type: 'fit', data, model: { name: 'dcc', distribution: 'student' } },
  { type: 'fit', data, model: { name: 'graphical', iterations: 50 }, seed: 5 },
  { type: 'fit', data, model: { name: 'ledoit-wolf' } },
  { type: 'backtest', data, models: [{ name: 'ewma' }, { name: 'dcc' }], window: 200, refitEvery: 50 },
];

/** A result without what may differ between two runs. */
const numbersOf = (result: unknown) =>
  JSON.stringify(result, (key, value) => (key === 'seconds' || key === 'modelId' ? undefined : value));

describe.each(whole ? ['wasm', 'redis-server'] : ['wasm'])('on the %s store', (engine) => {
  it(
    'every accepted job ends once with undisturbed numbers, and nothing acknowledged is lost',
    { timeout: 900_000 },
    async () => {
      const settings = {
        COVARIA_STORE_ENGINE: engine,
        COVARIA_DATA_DIR: scratchFolder(),
        PORT: await freePort(),
        COVARIA_WORKERS: 2,
        COVARIA_DRAIN_SECONDS: 0.2,
      };
      let service = await startService(settings);
      let calm = false;
      onTestFinished(() => ((calm = true), service.stop()));
      const { url } = service;
      const requests = [...mixture, search];
      const expected = await Promise.all(requests.map(async (request) => numbersOf(await runJob(url, request))));
      const fitLive = async () => (await runJob<{ modelId: string }>(url, mixture[1])).modelId;
      const [live, twin] = [await fitLive(), await fitLive()];

      const jobs: { id: string; kind: number }[] = [];
      const datasets: string[] = [];
      let keys = 0;
      let updates = 0;
      const submit = async (kind: number) => {
        const { id } = await persist(`${url}/v1/jobs`, requests[kind], { 'idempotency-key': `key-${keys++}` });
        jobs.push({ id, kind });
        return id;
      };
      const repeat = async (pauseMs: number, more: () => boolean, step: (count: number) => Promise<unknown>) => {
        for (let count = 0; count < MOST_ROWS && more(); count++)
          await step(count).then(() => sleep(calm ? 0 : pauseMs));
      };
      const load = Promise.all([
        repeat(
          whole ? 80 : 400,
          () => !calm || jobs.length < LEAST_JOBS,
          (count) => submit(count % mixture.length),
        ),
        repeat(
          300,
          () => !calm,
          async () => datasets.push((await persist(`${url}/v1/datasets`, tinyFit.data)).id),
        ),
        repeat(
          50,
          () => !calm,
          async (count) => {
            expect((await persist(`${url}/v1/models/${live}/observations`, newRows[count])).version).toBe(count + 2);
            updates++;
          },
        ),
      ]);

      const signal = (name: NodeJS.Signals, pids: number[]) => pids.forEach((pid) => process.kill(pid, name));
      const faults: Record<string, () => Promise<unknown>> = {
        workers: async () => signal('SIGKILL', service.pids('worker')),
        api: async () => signal('SIGKILL', service.pids('API')),
        store: async () => signal('SIGKILL', [await storePid(service)]),
        drain: async () => signal('SIGTERM', service.pids('worker')),
        async freeze() {
          const pid = await storePid(service);
          signal('SIGSTOP', [pid]);
          try {
            const attempts = [
              fetch(`${url}/v1/jobs`, { method: 'POST', body: JSON.stringify(tinyFit) }),
              fetch(`${url}/readyz`),
            ];
            expect((await Promise.all(attempts)).map(({ status }) => status)).toEqual([503, 503]);
            // For the whole suite, long enough that every lock lapses.
            await sleep(whole ? 8000 : 0);
          } finally {
            signal('SIGCONT', [pid]);
          }
        },
        async everything() {
          const pids = [await storePid(service), ...(['store', 'API', 'worker'] as const).flatMap(service.pids)];
          signal('SIGKILL', [service.supervisor.child.pid!, ...new Set(pids)]);
          service = await startService(settings);
        },
      };
      const disturb = async () => {
        for (const name of whole ? Object.keys(faults) : ['workers', 'api', 'store', 'freeze']) {
          await eventually(
            async () =>
              service.pids('worker').length === 2 &&
              service.pids('API').length === 1 &&
              (await persist(`${url}/readyz`)),
            300,
          );
          if (whole || name === 'workers') {
            const id = await submit(mixture.length);
            const { status } = await eventually(
              () => persist(`${url}/v1/jobs/${id}`).then((job) => job.progress > 0 && job),
              300,
            );
            expect(status, 'the search must still be running when the fault comes').toBe('running');
          }
          await faults[name]();
          await sleep(300);
        }
      };
      await Promise.all([load, disturb().finally(() => (calm = true))]);

      for (const { id, kind } of jobs) {
        await eventually(
          async () => (await persist(`${url}/v1/jobs/${id}`, undefined, { prefer: 'wait=60' })).finishedAt,
          600,
        );
        expect(numbersOf(await persist(`${url}/v1/jobs/${id}/result`))).toBe(expected[kind]);
      }
      for (const id of datasets)
        expect((await persist(`${url}/v1/datasets/${id}/returns`)).values).toEqual(tinyFit.data.values);
      for (const row of newRows.slice(0, updates)) await persist(`${url}/v1/models/${twin}/observations`, row);
      expect(updates).toBeGreaterThan(0);
      expect(await persist(`${url}/v1/models/${live}/forecast`)).toEqual({
        ...(await persist(`${url}/v1/models/${twin}/forecast`)),
        modelId: live,
      });

      // No phantom job, none that ended twice, and no task or queue entry left over.
      const total = jobs.length + requests.length + 2;
      const endings = [...(await persist(`${url}/metrics`)).matchAll(/^covaria_jobs_ended_total.* (\d+)$/gm)];
      expect(endings.reduce((sum, [, count]) => sum + Number(count), 0)).toBe(total);
      const redis = new Redis(service.redisUrl);
      onTestFinished(() => redis.disconnect());
      expect(await redis.zcard('covaria:tenant:default:jobs')).toBe(total);
      await eventually(
        async () =>
          (
            await Promise.all(['*:tasks', '*:queue:*:job_*', '*:unfinished'].map((pattern) => redis.keys(pattern)))
          ).flat().length === 0,
      );
      console.log(`${engine}: ${jobs.length} jobs, ${updates} updates, ${datasets.length} uploads`);
    },
  );
});
