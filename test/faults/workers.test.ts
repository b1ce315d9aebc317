import { describe, expect, it, onTestFinished } from 'vitest';
import { awaitEnd, call, runJob } from '../../harness/http.js';
import { openStore, startProbeWorker, submitProbe } from '../../harness/probe/launch.js';
import type { ProbeOrders } from '../../harness/probe/thread.js';
import { eventually } from '../../harness/processes.js';
import { freePort } from '../../src/store/embedded/access.js';
import { client, startApiHere, startProxy, startRedis } from '../support/redis.js';
import { tinyFit } from '../support/service.js';

async function setUp() {
  const port = await freePort();
  startRedis([`port ${port}`, 'save ""']);
  const proxy = await startProxy(port);
  const store = await openStore(`redis://127.0.0.1:${port}`);
  onTestFinished(() => store.close());
  const { url } = await startApiHere({ REDIS_URL: proxy.url });
  const addWorker = async (environment = {}) => {
    const worker = await startProbeWorker(proxy.url, environment);
    onTestFinished(() => worker.stop('SIGKILL'));
    return worker;
  };
  return { url, proxy, store, addWorker, admin: client({ port }) };
}

describe.runIf(process.env.COVARIA_FAULTS === 'whole')('a worker', { timeout: 400_000 }, () => {
  it('comes back after a silent failover, as do the API’s subscriber and its connection for bulk', async () => {
    const { url, proxy, store, addWorker, admin } = await setUp();
    const health = `http://127.0.0.1:${await freePort()}`;
    const worker = await addWorker({ COVARIA_WORKER_PORT: new URL(health).port });
    const job = await submitProbe(store, { rounds: [Array(100).fill({ spinMs: 30 })] });
    await eventually(async () => (await store.jobs.get({ tenant: 'default', id: job.id })).progress > 0);
    proxy.mute();
    // The server never learns that the old subscribers are gone, and the test's own store has one.
    await eventually(async () => ((await admin.pubsub('NUMSUB', 'covaria:signals')) as number[])[1] >= 5);
    await worker.waitFor(/has been mute/);
    await eventually(async () => (await fetch(`${health}/readyz`)).ok && (await fetch(`${url}/readyz`)).ok);
    expect((await awaitEnd(url, job)).status).toBe('succeeded');
    const values = Array.from({ length: 70_000 }, (_, t) => [(t % 7) / 100, (t % 5) / 100]);
    expect(await runJob(url, { ...tinyFit, data: { ...tinyFit.data, values } })).toMatchObject({ rows: 70_000 });

    // It says when it cannot work, and takes nothing until it can.
    await admin.call('ACL', 'SETUSER', 'default', '-pexpiretime');
    await eventually(async () => (await (await fetch(`${health}/readyz`)).text()).includes('PEXPIRETIME'));
    expect([(await fetch(`${health}/readyz`)).status, (await fetch(`${health}/healthz`)).status]).toEqual([503, 200]);
    const held = await submitProbe(store, {});
    await admin.call('ACL', 'SETUSER', 'default', '+pexpiretime');
    expect((await awaitEnd(url, held)).status).toBe('succeeded');
  });

  it.each([
    ['exhaust-heap', 'quick'],
    ['kill-worker', 'jobs'],
  ] as const)('fails only the task that is told to %s, in the lane %s', async (fault, lane) => {
    const { url, store, addWorker } = await setUp();
    const orders: ProbeOrders = { rounds: [[{}, { fault }, {}]], settle: true };
    const { id } = await submitProbe(store, orders, { lane });
    let worker = await addWorker({ COVARIA_JOB_MB: 64 });
    await eventually(async () => {
      if (worker.child.signalCode) worker = await addWorker();
      return (await store.jobs.get({ tenant: 'default', id })).finishedAt;
    }, 300);
    expect(await call(`${url}/v1/jobs/${id}/result`)).toMatchObject({
      values: [expect.any(Number), { error: { code: 'computation-crashed' } }, expect.any(Number)],
    });
  });
});
