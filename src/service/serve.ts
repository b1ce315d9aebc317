import { resolve } from 'node:path';
import { claimFolder } from '../store/embedded/folder.js';
import { Child } from './child.js';
import { stopRequested } from './lifetime.js';
import { createLogger } from './logger.js';
import { requireKeysOffLoopback, type Settings } from './settings.js';

const CLI = 'dist/src/cli/main.js';
const ON_FALLBACK =
  'The store is a third party’s WebAssembly build of Valkey, meant for trying Covaria out. For daily use, install redis-server or valkey-server and start on a new COVARIA_DATA_DIR, or set REDIS_URL.';

/** By itself, glibc keeps up to 64 MB of freed memory for each thread. It reads these only as a process starts. */
const RETURN_MEMORY = { MALLOC_MMAP_THRESHOLD_: '4194304', MALLOC_TRIM_THRESHOLD_: '8388608' };

function welcome(address: string, store: string, workers: number): string {
  return `
Covaria is running at ${address}
  API reference  ${address}/docs
  Workers        ${workers}
  Store          ${store}
Press Ctrl-C to stop.
`;
}

/** Runs the API, the workers and, without REDIS_URL, a private store, each as a process that restarts if it dies. */
export async function serve(settings: Settings): Promise<void> {
  requireKeysOffLoopback(settings);
  const log = createLogger('supervisor', settings);
  const stopped = stopRequested();
  // Its workers could not share one port, and the API's /readyz speaks for them.
  const environment: NodeJS.ProcessEnv = { ...RETURN_MEMORY, ...process.env, COVARIA_WORKER_PORT: '' };
  const directory = resolve(settings.COVARIA_DATA_DIR);
  const folder = settings.REDIS_URL ? undefined : await claimFolder(directory, settings.COVARIA_STORE_ENGINE);
  if (folder?.engine === 'wasm' && !settings.COVARIA_STORE_ENGINE) log.warn(ON_FALLBACK);
  const store = folder && new Child('store', ['dist/src/service/store-process.js', directory], environment, log);
  const api = new Child('API', [CLI, 'api'], environment, log);
  const workers = Array.from(
    { length: settings.COVARIA_WORKERS },
    () => new Child('worker', [CLI, 'worker'], environment, log),
  );
  const run = async (): Promise<void> => {
    if (store) environment.REDIS_URL = await store.start();
    const [address] = await Promise.all([api, ...workers].map((child) => child.start()));
    // With PORT=0, a restarted API must come back where it was.
    environment.PORT = new URL(address).port;
    console.log(welcome(address, folder ? `${folder.engine}, in ${directory}` : 'REDIS_URL', workers.length));
    await stopped;
  };
  try {
    await Promise.race([run(), stopped]);
  } finally {
    await Promise.all([api, ...workers].map((child) => child.stop(1000 * settings.COVARIA_DRAIN_SECONDS + 5000)));
    await store?.stop(30_000);
    await folder?.release();
  }
}
