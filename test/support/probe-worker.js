import { stopRequested } from '../../dist/src/service/lifetime.js';
import { createLogger } from '../../dist/src/service/logger.js';
import { readSettings } from '../../dist/src/service/settings.js';
import { startWorker } from '../../dist/workers/worker.js';

const settings = readSettings();
const stopped = stopRequested();
const stop = await startWorker(settings, createLogger('worker', settings), 'test/support/probe-thread.js');
await stopped;
await stop();
process.exit(0);
