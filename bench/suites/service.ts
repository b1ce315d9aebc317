import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { awaitEnd, call, runJob } from '../../harness/http.js';
import { openStore, startProbeWorker, submitProbe } from '../../harness/probe/launch.js';
import { eventually, folderBytes, storePid, type Service } from '../../harness/processes.js';
import { openProxy } from '../../harness/proxy.js';
import { inlineData, simulateDcc } from '../../harness/simulate.js';
import { quantile, range } from '../../src/numerics/vector.js';
import type { Job } from '../../src/store/jobs.js';
import { formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';
import { cpuSecondsOf, megabytesOf, pinToCore, secondsFor, withService } from '../lib/service.js';

const tinyFit = { type: 'fit', data: inlineData(simulateDcc({ rows: 50, assets: 3 })), model: { name: 'ledoit-wolf' } };

/** Starts a fit that holds one thread for many seconds, and waits until it runs. */
async function startLongFit({ url }: Service): Promise<Job> {
  const data = inlineData(simulateDcc({ rows: 2000, assets: 100 }));
  const { id } = await call<Job>(`${url}/v1/jobs`, {
    type: 'fit',
    data,
    model: { name: 'dcc', likelihood: 'full', standardErrors: true },
  });
  return eventually(() => call<Job>(`${url}/v1/jobs/${id}`).then((job) => job.progress > 0 && job));
}

const apiMegabytes = (service: Service): number => megabytesOf(service.pids('API')[0], 'VmHWM');

function tinyJob(engine: string): BenchCase {
  return {
    id: `service/tiny-job-${engine}`,
    title: `A tiny job from request to result, median of 300, ${engine} store`,
    target: { seconds: 0.03 },
    run: () =>
      withService({ COVARIA_STORE_ENGINE: engine }, async (service) => {
        const times: number[] = [];
        for (let k = 0; k < 300; k++) times.push(await secondsFor(() => runJob(service.url, tinyFit)));
        return {
          seconds: quantile(times, 0.5),
          megabytes: apiMegabytes(service),
          quality: `99th percentile ${formatSeconds(quantile(times, 0.99))}`,
        };
      }),
  };
}

/** Polls go out on a fixed schedule, and each is timed from when it was due. */
async function pollUnderLoad(service: Service): Promise<Measurement> {
  const fits = [await startLongFit(service), await startLongFit(service)];
  const agent = new Agent({ keepAlive: true });
  const poll = (): Promise<number | undefined> =>
    new Promise((resolve) =>
      get(`${service.url}/v1/jobs/${fits[0].id}`, { agent }, (reply) =>
        reply.resume().on('end', () => resolve(reply.statusCode)),
      ).on('error', () => resolve(0)),
    );
  for (let k = 0; k < 2000; k++) await poll();
  const started = performance.now();
  const polls: Promise<{ seconds: number; status?: number }>[] = [];
  for (const due of range(5000).map((k) => started + 2 * k)) {
    if (due > performance.now()) await sleep(due - performance.now());
    polls.push(poll().then((status) => ({ status, seconds: (performance.now() - due) / 1000 })));
  }
  const answers = await Promise.all(polls);
  agent.destroy();
  for (const { id } of fits) await call(`${service.url}/v1/jobs/${id}/cancel`, {});
  const times = answers.map(({ seconds }) => seconds);
  const quality = `median ${formatSeconds(quantile(times, 0.5))}, ${answers.filter(({ status }) => status !== 200).length} errors in 5,000`;
  return { seconds: quantile(times, 0.99), megabytes: apiMegabytes(service), quality };
}

async function soak(service: Service): Promise<Measurement> {
  const redis = new Redis(service.redisUrl);
  const round = async (jobs: number): Promise<{ seconds: number; memory: string }> => {
    const client = async (): Promise<void> => {
      for (let k = 0; k < jobs / 10; k++) await runJob(service.url, tinyFit);
    };
    const seconds = await secondsFor(() => Promise.all(range(10).map(client)));
    await eventually(async () => (await redis.keys('covaria:tenant:*')).length === 0);
    // An idle V8 gives memory back only after about a minute.
    await sleep(100_000);
    const store = Number(/used_memory:(\d+)/.exec(await redis.info('memory'))?.[1]) / 2 ** 20;
    const [api, worker] = (['API', 'worker'] as const).map((role) =>
      Math.round(megabytesOf(service.pids(role)[0], 'VmRSS')),
    );
    return { seconds, memory: `API ${api}, worker ${worker}, Redis ${store.toFixed(1)} MB` };
  };
  const [before, after] = [await round(500), await round(10_000)];
  redis.disconnect();
  return {
    seconds: after.seconds,
    megabytes: apiMegabytes(service),
    quality: `before: ${before.memory}; after: ${after.memory}`,
  };
}

/** What the queue itself costs: tasks that do nothing, with what Redis counted meanwhile. */
function emptyTasks(engine: string): BenchCase {
  const count = 2000;
  return {
    id: `service/task-${engine}`,
    title: `One empty task through the queue, mean of 2,000, ${engine} store`,
    target: { seconds: 0.002 },
    run: () =>
      withService({ COVARIA_STORE_ENGINE: engine, COVARIA_WORKERS: 0 }, async (service) => {
        const worker = await startProbeWorker(service.redisUrl);
        const store = await openStore(service.redisUrl);
        const pid = await storePid(service);
        const counters = async (): Promise<number[]> => {
          const info = await store.redis.info('stats');
          const read = (name: string): number => Number(new RegExp(`total_${name}:(\\d+)`).exec(info)?.[1]);
          return [read('commands_processed'), read('net_input_bytes') + read('net_output_bytes'), cpuSecondsOf(pid)];
        };
        const run = async (rounds: number, tasks: number): Promise<number> => {
          const orders = { rounds: range(rounds).map(() => range(tasks).map(() => ({}))) };
          return secondsFor(async () => awaitEnd(service.url, await submitProbe(store, orders)));
        };
        const round = (await run(200, 1)) / 200;
        const before = await counters();
        const seconds = (await run(1, count)) / count;
        const [commands, bytes, cpu] = (await counters()).map((value, k) => (value - before[k]) / count);
        const megabytes = megabytesOf(worker.child.pid as number, 'VmHWM');
        await worker.stop();
        store.close();
        const load = `${Math.round(commands)} commands, ${(bytes / 1000).toFixed(1)} kB and ${formatSeconds(cpu)} of Redis’s CPU`;
        return { seconds, megabytes, quality: `${load}; a whole round of one task takes ${formatSeconds(round)}` };
      }),
  };
}

/** A small search of one tenant, alone and then beside so many long searches of another. */
function fairShare(searches: number): BenchCase {
  const search = (assets: number, iterations: number): object => ({
    type: 'fit',
    data: inlineData(simulateDcc({ rows: 200, assets })),
    model: { name: 'graphical', chains: 4, iterations },
  });
  return {
    id: `service/fair-share-${searches}`,
    title: `A small search beside ${searches} long ones of another tenant, on one worker and one core, median of 9`,
    run: () =>
      withService({ COVARIA_API_KEYS: 'small:s,large:l', COVARIA_DRAIN_SECONDS: 0 }, async (service) => {
        // A free core would hide what the sharing costs.
        pinToCore(service.pids('worker')[0], 0);
        const submit = (key: string, request: object, prefer: string): Promise<Job> =>
          call<Job>(`${service.url}/v1/jobs`, request, { authorization: `Bearer ${key}`, prefer });
        const small = search(30, 9000);
        const timeSmall = async (): Promise<number[]> => {
          const times: number[] = [];
          for (let k = 0; k < 9; k++) {
            const started = performance.now();
            const { status } = await submit('s', small, 'wait=20');
            times.push(status === 'succeeded' ? (performance.now() - started) / 1000 : Infinity);
            if (status !== 'succeeded') break;
          }
          return times;
        };
        const alone = quantile(await timeSmall(), 0.5);
        for (let k = 0; k < searches; k++) await submit('l', search(100, 1_000_000), 'wait=0');
        await sleep(6000);
        const beside = await timeSmall();
        const [median, most] = [quantile(beside, 0.5), Math.max(...beside)];
        const quality = `${(median / alone).toFixed(1)} times its ${formatSeconds(alone)} alone, at most ${(most / alone).toFixed(1)} (target: 4)`;
        return { seconds: median, megabytes: megabytesOf(service.pids('worker')[0], 'VmHWM'), quality };
      }),
  };
}

/** A worker that reaches the store through a proxy, whose connections go mute while it runs a job's tasks. */
async function silentFailover(service: Service): Promise<Measurement> {
  const address = new URL(service.redisUrl);
  const proxy = await openProxy(Number(address.port));
  const worker = await startProbeWorker(proxy.url.replace('//', `//:${address.password}@`));
  const store = await openStore(service.redisUrl);
  const { id } = await submitProbe(store, { rounds: [range(200).map(() => ({ spinMs: 100 }))] });
  const progress = async (): Promise<number> => (await store.jobs.get({ tenant: 'default', id })).progress;
  await eventually(async () => (await progress()) > 0);
  proxy.mute();
  const reached = await progress();
  const seconds = await secondsFor(() => eventually(async () => (await progress()) > reached + 0.02));
  const megabytes = megabytesOf(worker.child.pid as number, 'VmHWM');
  await worker.stop();
  store.close();
  proxy.close();
  return { seconds, megabytes };
}

/** Fills the WebAssembly store with values of one size, then replaces them until the log has been compacted. */
function fullStore(valueMb: number): BenchCase {
  return {
    id: `service/full-store-${valueMb}`,
    title: `The wasm store's longest pause and its memory, kept full with values of ${valueMb} MB`,
    slow: true,
    run: () =>
      withService({ COVARIA_STORE_ENGINE: 'wasm', COVARIA_WORKERS: 0 }, async (service) => {
        const redis = new Redis(service.redisUrl);
        const [value, kept] = [Buffer.alloc(valueMb * 2 ** 20, 1), Math.floor((0.9 * 1024) / valueMb) - 1];
        let [seconds, folder] = [0, 0];
        for (let k = 0; k < 2.6 * kept; k++) {
          const replace = (): Promise<unknown> =>
            redis
              .multi()
              .del(`k${k % kept}`)
              .hset(`k${k % kept}`, 'value', value)
              .exec();
          seconds = Math.max(seconds, await secondsFor(replace));
          folder = Math.max(folder, folderBytes(service.directory) / 2 ** 20);
        }
        const held = await redis.exists(range(kept).map((k) => `k${k}`));
        redis.disconnect();
        const quality = `${held * valueMb} MB of data in a folder of at most ${Math.round(folder)} MB`;
        return { seconds, megabytes: megabytesOf(await storePid(service), 'VmHWM'), quality };
      }),
  };
}

export const cases: BenchCase[] = [
  tinyJob('redis-server'),
  tinyJob('wasm'),
  {
    id: 'service/polls',
    title: '500 polls a second while two workers compute, 99th percentile',
    target: { seconds: 0.05 },
    run: () => withService({ COVARIA_WORKERS: 2 }, pollUnderLoad),
  },
  {
    id: 'service/cancel',
    title: 'From cancelling a long fit until its worker has run another job',
    target: { seconds: 1 },
    run: () =>
      withService({}, async (service) => {
        const { id } = await startLongFit(service);
        const seconds = await secondsFor(() =>
          call(`${service.url}/v1/jobs/${id}/cancel`, {}).then(() => runJob(service.url, tinyFit)),
        );
        const [worker] = service.pids('worker');
        await sleep(1000 * Math.max(0, 1 - seconds));
        const before = cpuSecondsOf(worker);
        await sleep(1000);
        return {
          seconds,
          megabytes: apiMegabytes(service),
          quality: `${Math.round(100 * (cpuSecondsOf(worker) - before))}% CPU a second later`,
        };
      }),
  },
  {
    id: 'service/resume',
    title: 'From kill -9 of a job’s worker until the job runs again',
    target: { seconds: 15 },
    run: () =>
      withService({ COVARIA_DRAIN_SECONDS: 0 }, async (service) => {
        await startLongFit(service);
        process.kill(service.pids('worker')[0], 'SIGKILL');
        const starts = (): number => service.supervisor.log.filter(({ msg }) => msg === 'job started').length;
        return { seconds: await secondsFor(() => eventually(() => starts() === 2)), megabytes: apiMegabytes(service) };
      }),
  },
  {
    id: 'service/frozen-store',
    title: 'The answer to a submission while Redis is frozen',
    target: { seconds: 2 },
    run: () =>
      withService({}, async (service) => {
        const pid = await storePid(service);
        let status = 0;
        process.kill(pid, 'SIGSTOP');
        const submit = async (): Promise<void> =>
          void ({ status } = await fetch(`${service.url}/v1/jobs`, { method: 'POST', body: JSON.stringify(tinyFit) }));
        const seconds = await secondsFor(submit).finally(() => process.kill(pid, 'SIGCONT'));
        await eventually(async () => (await fetch(`${service.url}/readyz`)).ok);
        const { items } = await call<{ items: Job[] }>(`${service.url}/v1/jobs`);
        return {
          seconds,
          megabytes: apiMegabytes(service),
          quality: `status ${status}, ${items.length} jobs afterwards`,
        };
      }),
  },
  {
    id: 'service/failover',
    title: 'From a worker’s connections going mute until its job moves on',
    target: { seconds: 15 },
    run: () => withService({ COVARIA_WORKERS: 0 }, silentFailover),
  },
  fullStore(10),
  fullStore(100),
  fairShare(3),
  fairShare(20),
  emptyTasks('redis-server'),
  emptyTasks('wasm'),
  {
    id: 'service/soak',
    title: '10,000 small jobs, and memory once they have expired',
    slow: true,
    run: () =>
      withService({ COVARIA_RETENTION_SECONDS: 5, COVARIA_MODEL_RETENTION_SECONDS: 5, COVARIA_RATE_LIMIT: 1e6 }, soak),
  },
];
