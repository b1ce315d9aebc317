import { appendFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { call, runJob } from '../../harness/http.js';
import {
  CLI,
  eventually,
  isAlive,
  Launched,
  scratchFolder,
  startService,
  storePid,
  type Service,
} from '../../harness/processes.js';
import { hasRedisServer, tinyFit } from '../support/service.js';

const everyPid = (service: Service) => [...service.pids('store'), ...service.pids('API'), ...service.pids('worker')];

/** A stop during a compaction leaves two logs, and only the later one can be torn. */
function openLog(directory: string): string {
  const folder = join(directory, 'appendonlydir');
  const logs = readdirSync(folder).filter((name) => name.endsWith('incr.aof'));
  return join(folder, logs.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1)!);
}

async function start(environment: Record<string, string | number>) {
  const service = await startService(environment);
  onTestFinished(() => service.stop());
  return service;
}

describe.each(hasRedisServer ? ['wasm', 'redis-server'] : ['wasm'])('on the %s engine', (engine) => {
  it('keeps what it acknowledged through a torn log, guards its folder, leaves Ctrl-C to the supervisor, and leaves no process', async () => {
    const environment = { COVARIA_STORE_ENGINE: engine, COVARIA_DATA_DIR: scratchFolder() };
    const first = await start(environment);
    // A terminal sends Ctrl-C to every process.
    const pids = [...everyPid(first), await storePid(first)];
    if (process.platform === 'linux') for (const pid of pids) process.kill(pid, 'SIGINT');
    const { modelId } = await runJob<{ modelId: string }>(first.url, tinyFit);
    const model = await call(`${first.url}/v1/models/${modelId}`);

    const intruder = new Launched([CLI, 'serve'], environment);
    await intruder.waitFor(/Another Covaria is using/);
    expect(await intruder.exited).toEqual([1, null]);
    const stranger = new Redis({
      port: Number(new URL(first.redisUrl).port),
      enableReadyCheck: false,
      maxRetriesPerRequest: 0,
    });
    await expect(stranger.on('error', () => undefined).get('x')).rejects.toThrow(/NOAUTH/);
    stranger.disconnect();

    // Values as large as a wide panel's results, and enough history to make the log worth compacting.
    const redis = new Redis(first.redisUrl);
    for (let k = 1; k <= 6; k++) await redis.set('filler', Buffer.alloc(k * 2 ** 22, k));
    await redis.del('filler');
    redis.disconnect();
    expect(pids).toHaveLength(4);
    expect(pids.filter(isAlive)).toEqual(pids);
    await first.supervisor.stop('SIGINT');
    expect(await first.supervisor.exited).toEqual([0, null]);
    expect(pids.filter(isAlive)).toEqual([]);

    appendFileSync(openLog(first.directory), '*3\r\n$3\r\nSET\r\n$4\r\nto');
    const second = await start(environment);
    expect(await call(`${second.url}/v1/models/${modelId}`)).toEqual(model);

    const orphans = everyPid(second);
    await second.supervisor.stop('SIGKILL');
    await eventually(() => !orphans.some(isAlive));
  });
});

it('says which port is taken and stops the rest, and stops cleanly on SIGTERM', async () => {
  const first = await start({});
  const second = new Launched([CLI, 'serve'], {
    PORT: new URL(first.url).port,
    COVARIA_WORKERS: 0,
    COVARIA_DATA_DIR: scratchFolder(),
  });
  await second.waitFor(/Cannot listen on 127.0.0.1:\d+/);
  expect(await second.exited).toEqual([1, null]);
  expect(second.log.filter(({ childPid }) => childPid && isAlive(childPid as number))).toEqual([]);

  const pids = [...everyPid(first), await storePid(first)];
  await first.supervisor.stop('SIGTERM');
  expect(await first.supervisor.exited).toEqual([0, null]);
  expect(pids.filter(isAlive)).toEqual([]);
});
