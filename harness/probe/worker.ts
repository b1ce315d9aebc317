import { stopRequested } from '../../src/service/lifetime.js';
import { createLogger } from '../../src/service/logger.js';
import { readSettings } from '../../src/service/settings.js';
import { startWorker } from '../../workers/worker.js';

const settings = readSettings();
const stopped = stopRequested();
const stop = await startWorker(settings, createLogger('worker', settings), 'dist/harness/probe/thread.js');
await stopped;
await stop();
process.exit(0);
