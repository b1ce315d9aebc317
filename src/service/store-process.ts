// The private store's process: node store-process.js DIRECTORY
import { startPrivateStore } from '../store/embedded/server.js';
import { announceReady, stopRequested } from './lifetime.js';
import { readSettings } from './settings.js';

const stopped = stopRequested();
const { url, stop } = await startPrivateStore(process.argv[2], readSettings().COVARIA_STORE_MB);
announceReady(url);
await stopped;
await stop();
process.exit(0);
