// context.map over real workers, with a job type whose tasks do as they are told and write down that they ran.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { openStore, startProbeWorker, submitProbe } from '../../harness/probe/launch.js';
import { eventually, scratchFolder, type Launched } from '../../harness/processes.js';
import { localContext } from '../../src/core/context.js';
import { range } from '../../src/numerics/vector.js';
import type { Store } from '../../src/store/store.js';
import { tinyFit, useService } from '../support/service.js';

const service = useService({ COVARIA_WORKERS: 0 });
const folder = scratchFolder();
let store: Store;
const workers: Launched[] = [];
let files = 0;

beforeAll(async () => void (store = await openStore(service.redisUrl)));
afterAll(() => store.close());
afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.stop('SIGKILL'))));

async function addWorkers(count: number, environment = {}) {
  workers.push(...(await Promise.all(range(count).map(() => startProbeWorker(service.redisUrl, environment)))));
}

/** Tasks given `held` spin until `release` is called. */
function gate() {
  const spinUntil = join(folder, `gate${files++}`);
  return { held: { spinMs: 60_000, spinUntil }, release: () => writeFileSync(spinUntil, '') };
}

async function probe(orders: { rounds?: object[][]; own?: object }, queue = true) {
  const journal = join(folder, `journal${files++}`);
  const { id } = await submitProbe(store, { journal, ...orders }, queue);
  const entries = () =>
    (existsSync(journal) ? readFileSync(journal, 'utf8').trim().split('\n') : []).map((line) => line.split(' '));
  const path = `/v1/jobs/${id}`;
  return {
    path,
    entries,
    runs: (label: string) => entries().filter(([name]) => name === label).length,
    now: async () => (await service.api.get(path)).body,
    end: async () => (await service.api.get(path).set('prefer', 'wait=60')).body,
    values: async () => (await service.api.get(`${path}/result`).set('prefer', 'wait=60').expect(200)).body.values,
  };
}

/** What the probe must answer, from tasks run in place. */
async function inPlace(rounds: object[][]) {
  const context = localContext(1);
  let values = [0];
  for (const orders of rounds)
    values = await context.map(
      { name: 'probe', run: (_, carried: number, { random }) => carried + random.uniform() },
      orders,
      Math.max(...values),
    );
  return values;
}

const quickFit = async () => (await service.api.post('/v1/jobs').set('prefer', 'wait=20').send(tinyFit)).body.status;
const expectNoLeftovers = () =>
  eventually(
    async () =>
      (await store.redis.keys('covaria:*:tasks')).length + (await store.redis.keys('covaria:queue:*:job_*')).length ===
      0,
  );

it('gives the same answer on 1, 2 and 4 workers, and uses them all', async () => {
  for (const more of [1, 1, 2]) {
    await addWorkers(more);
    const { held, release } = gate();
    const rounds = [range(6).map(() => held), range(9).map(() => ({}))];
    const job = await probe({ rounds });
    await eventually(
      () =>
        new Set(
          job
            .entries()
            .slice(1)
            .map(([, pid]) => pid),
        ).size === workers.length,
    );
    release();
    expect(await job.values()).toEqual(await inPlace(rounds));
    expect(job.entries()).toHaveLength(1 + 6 + 9);
  }
  await expectNoLeftovers();
});

it('finishes many spread jobs on one thread, also one that was recorded but never queued', async () => {
  const rounds = [
    [{}, {}],
    [{}, {}, {}],
  ];
  const jobs = await Promise.all(range(12).map((k) => probe({ rounds }, k > 0)));
  await addWorkers(1);
  for (const job of jobs) expect(await job.values()).toEqual(await inPlace(rounds));
});

it.each(['SIGKILL', 'SIGTERM'] as const)(
  'resumes from its finished tasks after its own worker gets %s',
  async (signal) => {
    await addWorkers(1);
    const { held, release } = gate();
    const rounds = [
      [{}, {}],
      [{}, held, {}, {}],
    ];
    const job = await probe({ rounds });
    await eventually(async () => job.runs('1:1') === 1 && (await job.now()).progress === 0.625);
    await workers[0].stop(signal);
    expect((await job.now()).status).toBe(signal === 'SIGTERM' ? 'queued' : 'running');
    release();
    await addWorkers(1);
    expect(await job.values()).toEqual(await inPlace(rounds));
    expect(['0:0', '0:1', '1:0', '1:1', '1:2', 'own'].map(job.runs)).toEqual([1, 1, 1, 2, 1, 2]);
  },
);

it('lets small jobs past a large one, and cancelling ends its tight loops and frees its storage', async () => {
  await addWorkers(1);
  const large = await probe({ rounds: [range(300).map(() => ({ spinMs: 100 }))] });
  await eventually(() => large.runs('0:1'));
  expect(await quickFit()).toBe('succeeded');
  expect((await (await probe({ rounds: [[{}, {}], [{}]] })).end()).status).toBe('succeeded');
  expect((await service.api.post(`${large.path}/cancel`)).body.status).toBe('cancelled');

  for (const orders of [{ own: gate().held }, { rounds: [[gate().held, {}]] }]) {
    const stuck = await probe(orders);
    await eventually(() => stuck.runs(orders.own ? 'own' : '0:0'));
    await service.api.post(`${stuck.path}/cancel`).expect(200);
    expect(await quickFit()).toBe('succeeded');
    expect(stuck.runs('0:1')).toBe(0);
  }
  await expectNoLeftovers();
});

it('fails alone: at once for bad input or a bug, and after three tries for a crash', async () => {
  await addWorkers(2);
  for (const [fault, code, tries] of [
    ['refuse', 'probe-refused', 1],
    ['bug', 'internal-error', 1],
    ['crash', 'computation-crashed', 3],
  ] as const) {
    const [spread, single] = [await probe({ rounds: [[gate().held, { fault }]] }), await probe({ own: { fault } })];
    for (const job of [spread, single])
      expect(await job.end()).toMatchObject({
        status: 'failed',
        error: { code, detail: expect.not.stringContaining('secret') },
      });
    expect([spread.runs('0:1'), single.runs('own')]).toEqual([tries, tries]);
  }
  expect(await quickFit()).toBe('succeeded');
  await expectNoLeftovers();
});

it('ends a job at its time limit', async () => {
  await addWorkers(1, { COVARIA_JOB_SECONDS: 0.5 });
  expect((await (await probe({ own: gate().held })).end()).error.code).toBe('time-limit');
});
