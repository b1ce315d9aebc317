// Claims the data folder of the private store for one process, with the engine that wrote it.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { lock } from 'proper-lockfile';
import { FORMAT_VERSION } from '../../core/encoding.js';
import { StartupError } from '../../core/errors.js';
import { LEAST_VERSION } from '../server-check.js';
import { accessFile, freePort, readAccess, stopLeftover, type Engine, type StoreAccess } from './access.js';
import { writeAtomically } from './durable.js';

/** Whether the engine is there, in a version that has all our commands. */
function isUsable(engine: Engine): boolean {
  if (engine === 'wasm') return true;
  const { stdout } = spawnSync(engine, ['--version'], { encoding: 'utf8' });
  return Number(/\bv=(\d+)\./.exec(stdout ?? '')?.[1]) >= LEAST_VERSION;
}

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
  const engine = earlier?.engine ?? wanted ?? (['redis-server', 'valkey-server'] as const).find(isUsable) ?? 'wasm';
  if ((wanted && wanted !== engine) || !isUsable(engine)) {
    await release();
    const version = engine === 'wasm' ? '' : `, version ${LEAST_VERSION} or later`;
    throw new StartupError(
      `${directory} needs the ${engine} engine${version}. Make that available, or set COVARIA_DATA_DIR to another folder.`,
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
