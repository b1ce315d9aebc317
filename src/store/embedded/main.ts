// The private store's process: node main.js DIRECTORY
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { announceReady, stopRequested } from '../../service/lifetime.js';
import { readSettings } from '../../service/settings.js';
import { installSnapshot, logIsLong } from './compaction.js';
import { freePort, readAccess, stopLeftover, tryCommand, writeAtomically } from './access.js';

const CONFIGURATION = 'store.conf';
/** The WebAssembly engine crashes near 2 GB, but refuses writes cleanly at this limit. */
const WASM_MOST_MB = 1024;

const [directory, mode] = process.argv.slice(2);
const access = readAccess(directory);
const stopped = stopRequested();

function writeConfiguration(): void {
  const megabytes = readSettings().COVARIA_STORE_MB;
  const engineLines =
    access.engine === 'wasm'
      ? [`maxmemory ${Math.min(megabytes, WASM_MOST_MB)}mb`, 'auto-aof-rewrite-percentage 0']
      : [`maxmemory ${megabytes}mb`, 'bind 127.0.0.1', `port ${access.port}`, 'save ""'];
  const lines = [
    'appendonly yes',
    'appendfsync always',
    'maxmemory-policy noeviction',
    `requirepass ${access.password}`,
    'logfile store.log',
    'loglevel warning',
  ];
  writeAtomically(join(directory, CONFIGURATION), [...lines, ...engineLines, ''].join('\n'));
}

async function startWasm(port: number): Promise<() => Promise<void>> {
  // Node calls its WASI experimental, in a warning on which no user can act.
  process.removeAllListeners('warning');
  const { startWasmServer } = await import('./wasm-server.js');
  return startWasmServer(directory, CONFIGURATION, port);
}

/**
 * A terminal's Ctrl-C must not take the server from workers that are still handing back their work. Blocking the signal
 * is better than detaching, after which Linux no longer lets the server go before the workers' computations.
 */
function spawnShielded(command: string, argument: string): ChildProcess {
  const options = { cwd: directory, stdio: 'inherit' } as const;
  const block = '--block-signal=INT,HUP';
  return spawnSync('env', [block, 'true']).status === 0
    ? spawn('env', [block, command, argument], options)
    : spawn(command, [argument], { ...options, detached: process.platform !== 'win32' });
}

async function startNative(): Promise<() => Promise<void>> {
  await stopLeftover(access);
  const server = spawnShielded(access.engine, join(directory, CONFIGURATION));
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

/** On a port that no client knows, so that nothing is written after the snapshot. */
async function compact(): Promise<void> {
  const port = await freePort();
  const stop = await startWasm(port);
  const saved = await tryCommand({ ...access, port }, 'SAVE');
  await stop();
  if (saved) installSnapshot(directory);
}

if (mode === 'compact') await compact();
else {
  writeConfiguration();
  if (access.engine === 'wasm' && logIsLong(directory))
    spawnSync(process.execPath, [process.argv[1], directory, 'compact'], { stdio: 'inherit' });
  const stop = access.engine === 'wasm' ? await startWasm(access.port) : await startNative();
  announceReady(`redis://:${access.password}@127.0.0.1:${access.port}`);
  await stopped;
  await stop();
}
process.exit(0);
