// context.map over real workers, with a job type whose tasks do as they are told and write down that they ran.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { openStore, startProbeWorker, submitProbe, type ProbePlace } from '../../harness/probe/launch.js';
import type { ProbeOrders } from '../../harness/probe/thread.js';
import { eventually, scratchFolder, type Launched } from '../../harness/processes.js';
import { localContext } from '../../src/core/context.js';
import { decode, encode } from '../../src/core/encoding.js';
import { range } from '../../src/numerics/vector.js';
import { keys } from '../../src/store/keys.js';
import type { Store } from '../../src/store/store.js';
import { tinyFit, useService } from '../support/service.js';

const service = useService({ COVARIA_WORKERS: 0 });
const folder = scratchFolder();
let store: Store;
const workers: Launched[] = [];
let files = 0;

beforeAll(async () => void (store = await openStore(service.redisUrl)));
afterAll(() => useWorkers(0).finally(() => store.close()));

/** A start costs more than most tests, so workers stay from one test to the next, and the tests are ordered for that. */
async function useWorkers(count: number, environment = {}) {
  await Promise.all(workers.splice(count).map((worker) => worker.stop()));
  const missing = range(count - workers.length);
  workers.push(...(await Promise.all(missing.map(() => startProbeWorker(service.redisUrl, environment)))));
}

/** Tasks given `held` spin until `release` is called. */
function gate() {
  const spinUntil = join(folder, `gate${files++}`);
  const release = () => writeFileSync(spinUntil, '');
  // A test that fails must not leave its job to block the next test's workers.
  onTestFinished(release);
  return { held: { spinMs: 600_000, spinUntil }, release };
}

async function probe(orders: ProbeOrders, place: ProbePlace = {}) {
  const { journal = join(folder, `journal${files++}`) } = orders;
  const { id } = await submitProbe(store, { ...orders, journal }, place);
  const ref = { tenant: place.tenant ?? 'default', id };
  const entries = () =>
    (existsSync(journal) ? readFileSync(journal, 'utf8').trim().split('\n') : []).map((line) => line.split(' '));
  const path = `/v1/jobs/${id}`;
  return {
    ref,
    path,
    cancel: () => store.jobs.finish(ref, { status: 'cancelled' }),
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

it('runs the jobs that release 0.1.0 left queued or half done, without its tasks', async () => {
  await useWorkers(0);
  const rounds = [[{}, {}]];
  const job = await probe({ rounds }, { tenant: 'early', queue: false });
  const { tenant, id } = job.ref;
  await store.jobs.start(job.ref);
  await store.redis.hset(keys.tasks(job.ref), {
    'shared:abc': Buffer.from(encode({})),
    'output:0:0': Buffer.from(encode('of another shape')),
    'input:0:1': Buffer.from(encode({ task: 'since-renamed' })),
  });
  const task = { format: 1, tenant, id, round: 0, position: 1, shared: 'abc' };
  await store.queues.get('tasks').add('since-renamed', task, { jobId: `${id}-0-1`, priority: 2 });
  await store.queues.get('jobs').add('job', { format: 1, tenant, id }, { jobId: id });
  await useWorkers(1);
  const result = await eventually(async () => (await store.jobs.read(job.ref, 'result')).fields.result);
  expect(decode(result)).toEqual({ values: await inPlace(rounds) });
  expect(job.runs('own')).toBe(1);
  await expectNoLeftovers();
});

it('finishes many spread jobs on one thread, also one that was recorded but never queued', async () => {
  const rounds = [
    [{}, {}],
    [{}, {}, {}],
  ];
  await useWorkers(1);
  const jobs = await Promise.all(range(12).map((k) => probe({ rounds }, { queue: k > 0 })));
  for (const job of jobs) expect(await job.values()).toEqual(await inPlace(rounds));
});

it('needs under 20 Redis commands for an empty task', async () => {
  await useWorkers(1);
  const commands = async () => Number(/total_commands_processed:(\d+)/.exec(await store.redis.info('stats'))![1]);
  const [before, started] = [await commands(), Date.now()];
  await (await probe({ rounds: [range(500).map(() => ({}))] })).values();
  // What goes by the clock does not count: a slice and a report of progress in 50 ms, and the idle worker's polls.
  expect((await commands()) - before - 1.2 * (Date.now() - started)).toBeLessThan(20 * 500);
});

it('lets small jobs past a large one, and cancelling ends its tight loops and frees its storage', async () => {
  await useWorkers(1);
  const large = await probe({ rounds: [range(300).map(() => ({ spinMs: 100 }))] });
  await eventually(() => large.runs('0:1'));
  expect(await quickFit()).toBe('succeeded');
  expect((await (await probe({ rounds: [[{}, {}], [{}]] })).end()).status).toBe('succeeded');
  expect((await service.api.post(`${large.path}/cancel`)).body.status).toBe('cancelled');

  const endless = { ...gate().held, tight: true };
  for (const orders of [{ own: endless }, { rounds: [[endless, {}]] }]) {
    const stuck = await probe(orders);
    await eventually(() => stuck.runs(orders.own ? 'own' : '0:0'));
    await service.api.post(`${stuck.path}/cancel`).expect(200);
    expect(await quickFit()).toBe('succeeded');
    expect(stuck.runs('0:1')).toBe(0);
  }
  await expectNoLeftovers();
});

it.each(['SIGKILL', 'SIGTERM'] as const)(
  'resumes from its finished tasks after its own worker gets %s',
  async (signal) => {
    await useWorkers(1);
    const { held, release } = gate();
    const rounds = [
      [{}, {}],
      [{}, held, {}, {}],
    ];
    const job = await probe({ rounds });
    // Time slices may put some of the round's other tasks before the held one.
    const progress = () => 0.5 + (job.runs('1:0') + job.runs('1:2') + job.runs('1:3')) / 8;
    await eventually(async () => job.runs('1:1') === 1 && (await job.now()).progress === progress());
    await workers.pop()!.stop(signal);
    expect((await job.now()).status).toBe(signal === 'SIGTERM' ? 'queued' : 'running');
    release();
    await useWorkers(1);
    expect(await job.values()).toEqual(await inPlace(rounds));
    expect(['0:0', '0:1', '1:0', '1:1', '1:2', 'own'].map(job.runs)).toEqual([1, 1, 1, 2, 1, 2]);
  },
);

it('gives the same answer on 1, 2 and 4 workers, and uses them all', async () => {
  for (const count of [1, 2, 4]) {
    await useWorkers(count);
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

it('fails alone: at once for bad input or a bug, after three tries for a crash, and only the task if so asked', async () => {
  await useWorkers(2);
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
  const rounds: ProbeOrders['rounds'] = [[{}, { fault: 'refuse' }, {}]];
  const [first, , last] = await inPlace(rounds);
  for (const lane of ['quick', 'jobs'] as const)
    expect(await (await probe({ rounds, settle: true }, { lane })).values()).toMatchObject([
      first,
      { error: { code: 'probe-refused' } },
      last,
    ]);
  expect((await (await probe({ rounds: [[{ fault: 'bug' }]], settle: true })).end()).status).toBe('failed');
  expect(await quickFit()).toBe('succeeded');
  await expectNoLeftovers();
});

it('runs a tenant’s job while another’s hold every slot and place, and then shares among a tenant’s jobs', async () => {
  await useWorkers(1);
  const { held, release } = gate();
  const large = { rounds: [[held, ...range(2000).map(() => ({ spinMs: 60 }))]], journal: join(folder, 'large') };
  const crowd = await Promise.all(range(3).map(() => probe(large, { tenant: 'crowd', lane: 'short' })));
  await eventually(() => crowd[0].runs('0:0'));
  const rounds = range(4).map(() => [{}, {}]);
  expect(await (await probe({ rounds }, { lane: 'short' })).values()).toEqual(await inPlace(rounds));
  expect(crowd[0].runs('0:0')).toBe(1);

  // The crowd's own small job, which is admitted in another lane, ends while its large ones take turns.
  release();
  const own = await probe({ rounds }, { tenant: 'crowd' });
  await eventually(async () => (await store.jobs.get(own.ref)).status === 'succeeded' && crowd[0].runs('0:2') === 2);
  expect([crowd[0].runs('own'), crowd[0].runs('0:2000')]).toEqual([2, 0]);
  await Promise.all(crowd.map((job) => job.cancel()));
  await expectNoLeftovers();
});

it('ends a job at its time limit, which does not count the time that it waits for a slot', async () => {
  await useWorkers(0);
  await useWorkers(1, { COVARIA_JOB_SECONDS: 2 });
  const tasks = store.queues.get('tasks');
  await tasks.pause();
  const starved = await probe({ rounds: [[gate().held]] });
  await eventually(() => tasks.getJobCountByTypes('waiting', 'paused'));
  await sleep(2600);
  expect((await starved.now()).status).toBe('running');
  await tasks.resume();
  for (const job of [starved, await probe({ own: gate().held })])
    expect((await job.end()).error.code).toBe('time-limit');
});
