// Real Redis servers for one test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { pino } from 'pino';
import supertest from 'supertest';
import { onTestFinished } from 'vitest';
import { eventually, scratchFolder } from '../../harness/processes.js';
import { openProxy } from '../../harness/proxy.js';
import { startApi } from '../../src/http/server.js';
import { readSettings } from '../../src/service/settings.js';
import { freePort } from '../../src/store/embedded/access.js';

export function startRedis(lines: string[], ...flags: string[]) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'redis.conf'), ['bind 127.0.0.1', ...lines].join('\n'));
  const server = spawn('redis-server', ['redis.conf', ...flags], { cwd: folder, stdio: 'ignore', timeout: 300_000 });
  const exited = once(server, 'exit');
  onTestFinished(async () => void (server.kill('SIGKILL'), await exited));
  return server;
}

export function client(options: object) {
  const redis = new Redis({ host: '127.0.0.1', maxRetriesPerRequest: null, ...options }).on('error', () => undefined);
  onTestFinished(() => redis.disconnect());
  return redis;
}

/** An API inside the test's own process, which starts far sooner than a service. `messages` is its log. */
export async function startApiHere(environment: Record<string, string>) {
  const messages: string[] = [];
  const log = pino({ level: 'warn' }, { write: (line: string) => messages.push(JSON.parse(line).msg) });
  const { address, stop } = await startApi(readSettings({ PORT: '0', ...environment }), log);
  onTestFinished(stop);
  return { url: address, messages };
}

export async function startProxy(port: number, delayLargeMs = 0) {
  const proxy = await openProxy(port, delayLargeMs);
  onTestFinished(proxy.close);
  return proxy;
}

export async function redisWith(...lines: string[]) {
  const port = await freePort();
  const server = startRedis([`port ${port}`, 'save ""', ...lines]);
  const admin = client({ port });
  await admin.ping();
  return { port, server, admin, url: `redis://127.0.0.1:${port}` };
}

export async function apiOn(REDIS_URL: string, environment = {}) {
  const { url, messages } = await startApiHere({ REDIS_URL, ...environment });
  const api = supertest(url);
  await eventually(async () => (await api.get('/readyz')).body.code !== 'store-unavailable');
  return { api, messages };
}
