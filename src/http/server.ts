import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { StartupError } from '../core/errors.js';
import { requireKeysOffLoopback, type Settings } from '../service/settings.js';
import { Store } from '../store/store.js';
import { buildApp } from './app.js';

/** Listens, and resolves with the address and a function that stops it. Until the store answers, it answers 503. */
export async function startApi(
  settings: Settings,
  log: Logger,
): Promise<{ address: string; stop: () => Promise<void> }> {
  requireKeysOffLoopback(settings);
  const store = new Store(settings, 'api', log);
  const app = await buildApp(settings, store, log);
  await Promise.race([store.connected(), sleep(2000, undefined, { ref: false })]);
  const stop = async (): Promise<void> => {
    const idle = setInterval(() => app.server.closeIdleConnections(), 50);
    const impatience = setTimeout(() => app.server.closeAllConnections(), 1000 * settings.COVARIA_DRAIN_SECONDS + 1000);
    await app.close();
    clearInterval(idle);
    clearTimeout(impatience);
    store.close();
  };
  try {
    return { address: await app.listen({ port: settings.PORT, host: settings.HOST }), stop };
  } catch (error) {
    await stop();
    throw new StartupError(
      `Cannot listen on ${settings.HOST}:${settings.PORT} (${(error as Error).message}). Set PORT or HOST.`,
    );
  }
}
