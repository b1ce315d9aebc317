// The private store's process by itself.
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished, vi } from 'vitest';
import { eventually, folderBytes, Launched, scratchFolder } from '../../harness/processes.js';
import { packageFile } from '../../src/core/files.js';
import type { Engine } from '../../src/store/embedded/access.js';
import { claimFolder } from '../../src/store/embedded/folder.js';
import { hasRedisServer } from '../support/service.js';

const whole = process.env.COVARIA_FAULTS === 'whole';
const MB = 2 ** 20;

async function startStore(directory: string, engine: Engine = 'wasm', FILE_FAULT = '') {
  await (await claimFolder(directory, engine)).release();
  const NODE_OPTIONS = `--import ${pathToFileURL(packageFile('dist/harness/probe/file-faults.js'))}`;
  const store = new Launched(['dist/src/service/store-process.js', directory], { NODE_OPTIONS, FILE_FAULT });
  onTestFinished(() => store.stop());
  const died = store.exited.then(() => Promise.reject(new Error(store.lines.join('\n'))));
  const [{ address }] = await Promise.race([once(store.child, 'message'), died]);
  const redis = new Redis(address, { retryStrategy: null }).on('error', () => undefined);
  onTestFinished(() => redis.disconnect());
  return { store, redis };
}

/** Rewrites a value and counts it, so that both a lost and a repeated write show. */
const rewrite = (redis: Redis, count: number) =>
  redis.multi().incr('count').set('value', Buffer.alloc(MB, count)).exec();

async function expectCount(redis: Redis, least: number, most = least) {
  const count = Number(await redis.get('count'));
  expect(count).toBeGreaterThanOrEqual(least);
  expect(count).toBeLessThanOrEqual(most);
  expect((await redis.getBuffer('value'))!.equals(Buffer.alloc(MB, count))).toBe(true);
  return count;
}

it.each(hasRedisServer ? (['wasm', 'redis-server'] as const) : (['wasm'] as const))(
  'keeps the folder of %s small while it runs, also where a directory cannot be synced',
  async (engine) => {
    const directory = scratchFolder();
    const first = await startStore(directory, engine, 'no-directory-sync');
    for (let count = 1; count <= 45; count++) {
      // What is written during a compaction raises the size at which Redis starts the next.
      await eventually(async () => !(await first.redis.info('persistence')).includes('aof_rewrite_in_progress:1'));
      await rewrite(first.redis, count);
      if (count % 15 === 0) await eventually(() => folderBytes(directory) < 12 * MB);
    }
    await rewrite(first.redis, 46);
    await first.store.stop('SIGKILL');
    await expectCount((await startStore(directory, engine)).redis, 46);
  },
);

it('loses and repeats nothing when it is killed at any step of a compaction', async () => {
  const directory = scratchFolder();
  let count = 0;
  for (const step of whole ? [1, 2, 3, 4, 5, 6, 7] : [4, 5]) {
    const { store, redis } = await startStore(directory, 'wasm', `die-at-step:${step}`);
    count = Number(await redis.get('count').catch(() => count));
    while (await rewrite(redis, count + 1).catch(() => undefined)) count++;
    expect(await store.exited).toEqual([null, 'SIGKILL']);
    const next = await startStore(directory);
    count = await expectCount(next.redis, count, count + 1);
    await eventually(() => folderBytes(directory) < 12 * MB);
    await next.store.stop();
  }
});

it.runIf(whole)('takes more connections, one after another, than it has descriptors', async () => {
  const { redis } = await startStore(scratchFolder());
  for (let count = 0; count < 6200; count++) {
    const socket = connect(redis.options.port!, '127.0.0.1');
    socket.write('PING\r\n');
    const [reply] = await Promise.race([once(socket, 'data'), once(socket, 'close')]);
    socket.destroy();
    expect(String(reply)).toMatch(/^-NOAUTH/);
  }
});

it.skipIf(process.platform === 'win32')('passes over a redis-server on the PATH that is too old', async () => {
  const path = join(scratchFolder(), 'bin');
  mkdirSync(path);
  vi.stubEnv('PATH', path);
  onTestFinished(() => void vi.unstubAllEnvs());
  const engineFor = async (version: string, wanted?: Engine) => {
    writeFileSync(join(path, 'redis-server'), `#!/bin/sh\necho Redis server v=${version} bits=64`, { mode: 0o755 });
    const { engine, release } = await claimFolder(scratchFolder(), wanted);
    await release();
    return engine;
  };
  expect([await engineFor('6.2.14'), await engineFor('10.0.1')]).toEqual(['wasm', 'redis-server']);
  await expect(engineFor('6.2.14', 'redis-server')).rejects.toThrow(/version 7 or later/);
});
