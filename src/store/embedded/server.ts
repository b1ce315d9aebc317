// Starts the private store with the engine that its folder names.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readAccess, stopLeftover, tryCommand, type StoreAccess } from './access.js';
import { keepCompact, LEAST_LOG_MB } from './compaction.js';
import { writeAtomically } from './durable.js';

const CONFIGURATION = 'store.conf';
/** The WebAssembly engine crashes near 2 GB, but refuses writes cleanly at this limit. */
const WASM_MOST_MB = 1024;

type Stop = () => Promise<void>;

function writeConfiguration(directory: string, { engine, port, password }: StoreAccess, megabytes: number): void {
  const engineLines =
    engine === 'wasm'
      ? // Nobody is served during a snapshot, so it must be quick.
        [`maxmemory ${Math.min(megabytes, WASM_MOST_MB)}mb`, 'auto-aof-rewrite-percentage 0', 'rdbcompression no']
      : [
          `maxmemory ${megabytes}mb`,
          `auto-aof-rewrite-min-size ${LEAST_LOG_MB}mb`,
          'bind 127.0.0.1',
          `port ${port}`,
          'save ""',
        ];
  const lines = [
    'appendonly yes',
    'appendfsync always',
    'maxmemory-policy noeviction',
    `requirepass ${password}`,
    'logfile store.log',
    'loglevel warning',
  ];
  writeAtomically(join(directory, CONFIGURATION), [...lines, ...engineLines, ''].join('\n'));
}

async function startWasm(directory: string, access: StoreAccess): Promise<Stop> {
  // Node calls its WASI experimental, in a warning on which no user can act.
  process.removeAllListeners('warning');
  const { startWasmServer } = await import('./wasm-server.js');
  const { execute, stop } = await startWasmServer(directory, CONFIGURATION, access);
  const stopCompacting = keepCompact(directory, execute);
  return () => {
    stopCompacting();
    return stop();
  };
}

/**
 * A terminal's Ctrl-C must not take the server from workers that are still handing back their work. Blocking the signal
 * is better than detaching, after which Linux no longer lets the server go before the workers' computations.
 */
function spawnShielded(directory: string, command: string): ChildProcess {
  const options = { cwd: directory, stdio: 'inherit' } as const;
  const [block, file] = ['--block-signal=INT,HUP', join(directory, CONFIGURATION)];
  return spawnSync('env', [block, 'true']).status === 0
    ? spawn('env', [block, command, file], options)
    : spawn(command, [file], { ...options, detached: process.platform !== 'win32' });
}

async function startNative(directory: string, access: StoreAccess): Promise<Stop> {
  await stopLeftover(access);
  const server = spawnShielded(directory, access.engine);
  const died = (): void => {
    console.error(`${access.engine} ended. See ${join(directory, 'store.log')}.`);
    process.exit(1);
  };
  server.once('exit', died);
  while (!(await tryCommand(access, 'PING'))) await sleep(25);
  return async () => {
    server.off('exit', died).kill();
    await once(server, 'exit');
  };
}

/** Resolves once the store answers. If the server dies, so does this process. */
export async function startPrivateStore(directory: string, megabytes: number): Promise<{ url: string; stop: Stop }> {
  const access = readAccess(directory);
  writeConfiguration(directory, access, megabytes);
  const stop = await (access.engine === 'wasm' ? startWasm : startNative)(directory, access);
  return { url: `redis://:${access.password}@127.0.0.1:${access.port}`, stop };
}
