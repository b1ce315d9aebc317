// The data folder of the private store: who holds it, which engine wrote it, and how to reach that engine.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { lock } from 'proper-lockfile';
import { FORMAT_VERSION, requireFormat } from '../../core/encoding.js';
import { StartupError } from '../../service/settings.js';

export type Engine = 'redis-server' | 'valkey-server' | 'wasm';

export interface StoreAccess {
  format: number;
  engine: Engine;
  port: number;
  password: string;
}

const accessFile = (directory: string): string => join(directory, 'store.json');

export function readAccess(directory: string): StoreAccess {
  const access = JSON.parse(readFileSync(accessFile(directory), 'utf8')) as StoreAccess;
  requireFormat(access.format);
  return access;
}

export function writeAtomically(path: string, text: string): void {
  writeFileSync(`${path}.new`, text, { mode: 0o600, flush: true });
  renameSync(`${path}.new`, path);
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Sends one command on a connection of its own. Resolves with whether the store accepted it. */
export async function tryCommand({ port, password }: StoreAccess, command: string): Promise<boolean> {
  const options = {
    host: '127.0.0.1',
    port,
    password,
    lazyConnect: true,
    enableReadyCheck: false,
    retryStrategy: null,
  };
  const client = new Redis({ ...options, commandTimeout: command === 'SAVE' ? undefined : 10_000 }).on(
    'error',
    () => undefined,
  );
  try {
    await client.connect();
    await client.call(command);
    return true;
  } catch {
    return false;
  } finally {
    client.disconnect();
  }
}

/** A server outlives its launcher's kill -9. Only our own knows the password, so no other can be stopped this way. */
export async function stopLeftover(access: StoreAccess): Promise<void> {
  if (access.engine !== 'wasm') await tryCommand(access, 'SHUTDOWN');
}

const isInstalled = (engine: Engine): boolean => engine === 'wasm' || spawnSync(engine, ['--version']).status === 0;

/** A live holder touches its lock every second; a dead one's lock goes stale after five. */
async function lockFolder(directory: string): Promise<() => Promise<void>> {
  const lockfilePath = join(directory, 'lock');
  const touchedAt = (): number => statSync(lockfilePath, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  for (let seen = 0; ; await sleep(200)) {
    try {
      return await lock(directory, { lockfilePath, stale: 5000, update: 1000 });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ELOCKED') throw error;
      seen ||= touchedAt();
      if (touchedAt() > seen || seen > Date.now() + 5000)
        throw new StartupError(
          `Another Covaria is using ${directory}. Stop it, or set COVARIA_DATA_DIR to another folder.`,
        );
    }
  }
}

/** Locks the folder for this process, and writes fresh access details for its store. */
export async function claimFolder(
  directory: string,
  wanted?: Engine,
): Promise<{ engine: Engine; release: () => Promise<void> }> {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const release = await lockFolder(directory);
  const earlier = existsSync(accessFile(directory)) ? readAccess(directory) : undefined;
  const engine = earlier?.engine ?? wanted ?? (['redis-server', 'valkey-server'] as const).find(isInstalled) ?? 'wasm';
  if ((wanted && wanted !== engine) || !isInstalled(engine)) {
    await release();
    throw new StartupError(
      `${directory} needs the ${engine} engine. Make that available, or set COVARIA_DATA_DIR to another folder.`,
    );
  }
  if (earlier) await stopLeftover(earlier);
  const access: StoreAccess = {
    format: FORMAT_VERSION,
    engine,
    port: await freePort(),
    password: randomBytes(24).toString('hex'),
  };
  writeAtomically(accessFile(directory), JSON.stringify(access));
  return { engine, release };
}
