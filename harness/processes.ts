// Real Covaria processes on loopback, for tests and benchmarks. They run from the build.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { packageFile } from '../src/core/files.js';
import { readAccess } from '../src/store/embedded/access.js';

export type Environment = Record<string, string | number>;

export const CLI = 'dist/src/cli/main.js';

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'covaria-'));
  process.setMaxListeners(0).once('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function folderBytes(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0)
    .reduce((total, size) => total + size, 0);
}

/** Polls until `look` finds something. */
export async function eventually<Found>(
  look: () => Found | Promise<Found>,
  seconds: number = 60,
): Promise<Exclude<Found, undefined | null | false>> {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await sleep(20)) {
    const found = await look();
    if (found) return found as Exclude<Found, undefined | null | false>;
  }
  throw new Error(`Nothing came of ${look.toString()} within ${seconds} s.`);
}

/** A script of ours with its output kept. It sees none of the caller's settings, and stops if the caller dies. */
export class Launched {
  readonly child: ChildProcess;
  readonly lines: string[] = [];
  readonly exited: Promise<unknown>;

  constructor([script, ...args]: string[], environment: Environment) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(COVARIA_|REDIS_URL$|PORT$|HOST$)/.test(name));
    const env = Object.fromEntries(
      [...inherited, ...Object.entries({ PORT: 0, ...environment })].map(([name, value]) => [name, String(value)]),
    );
    this.child = fork(packageFile(script), args, { env, silent: true, execArgv: [] });
    this.exited = once(this.child, 'exit');
    for (const input of [this.child.stdout, this.child.stderr])
      if (input) createInterface({ input }).on('line', (line) => this.lines.push(line));
  }

  /** The structured log so far. */
  get log(): Record<string, unknown>[] {
    return this.lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line) as Record<string, unknown>);
  }

  /** The first group of the first line that matches. */
  waitFor(pattern: RegExp): Promise<string> {
    return eventually(() => {
      const match = this.lines.map((line) => pattern.exec(line)).find(Boolean);
      if (!match && this.child.exitCode !== null && this.child.stderr?.readableEnded)
        throw new Error(this.lines.join('\n'));
      return match && (match[1] ?? match[0]);
    }, 110);
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.child.kill(signal);
    await this.exited;
  }
}

export interface Service {
  url: string;
  redisUrl: string;
  directory: string;
  supervisor: Launched;
  /** The latest process ids in a role, oldest first. */
  pids(role: 'store' | 'API' | 'worker'): number[];
  stop(): Promise<void>;
}

/** The whole service, as `npm start` runs it: by default with one worker, on a free port and a new folder. */
export async function startService(environment: Environment = {}): Promise<Service> {
  const directory = String(environment.COVARIA_DATA_DIR ?? scratchFolder());
  const supervisor = new Launched([CLI, 'serve'], { COVARIA_WORKERS: 1, ...environment, COVARIA_DATA_DIR: directory });
  const url = await supervisor.waitFor(/running at (\S+)/);
  const access = environment.REDIS_URL ? undefined : readAccess(directory);
  const pids = (role: string): number[] =>
    supervisor.log
      .filter((entry) => entry.role === role && entry.childPid)
      .map(({ childPid }) => childPid as number)
      .filter(isAlive);
  // The log is written apart from the welcome, and may come after it.
  const children = 1 + Number(environment.COVARIA_WORKERS ?? 1);
  if (!environment.COVARIA_LOG_LEVEL) await eventually(() => pids('API').length + pids('worker').length >= children);
  const redisUrl = access ? `redis://:${access.password}@127.0.0.1:${access.port}` : String(environment.REDIS_URL);
  return { url, redisUrl, directory, supervisor, pids, stop: () => supervisor.stop() };
}

/** One more worker, as another machine would run it. */
export async function startExtraWorker(redisUrl: string, environment: Environment = {}): Promise<Launched> {
  const worker = new Launched([CLI, 'worker'], { ...environment, REDIS_URL: redisUrl });
  await worker.waitFor(/worker ready/);
  return worker;
}

export function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The process that holds the data: the store's own for the WebAssembly engine, and else its child. */
export async function storePid(service: Service): Promise<number> {
  if (readAccess(service.directory).engine === 'wasm') return eventually(() => service.pids('store')[0]);
  const redis = new Redis(service.redisUrl).on('error', () => undefined);
  const info = await redis.info('server').finally(() => redis.disconnect());
  return Number(/process_id:(\d+)/.exec(info)?.[1]);
}
