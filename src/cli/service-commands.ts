import type { Command } from 'commander';
import { announceReady, stopRequested } from '../service/lifetime.js';
import { createLogger } from '../service/logger.js';
import { readSettings } from '../service/settings.js';

/** Runs one part of the service until it is told to stop, also if that comes while it is still starting. */
async function runUntilStopped(start: () => Promise<{ address?: string; stop: () => Promise<void> }>): Promise<void> {
  const stopped = stopRequested();
  const running = await Promise.race([start(), stopped]);
  if (running) {
    announceReady(running.address);
    await stopped;
    await running.stop();
  }
  process.exit(0);
}

/** Each command loads only its own part. */
export function addServiceCommands(program: Command): void {
  program
    .command('serve')
    .description('run the API, the workers and, without REDIS_URL, a private store')
    .action(async () => {
      const { serve } = await import('../service/serve.js');
      await serve(readSettings());
      process.exit(0);
    });

  program
    .command('api')
    .description('run only the API, against REDIS_URL')
    .action(() =>
      runUntilStopped(async () => {
        const settings = readSettings();
        const { startApi } = await import('../http/server.js');
        return startApi(settings, createLogger('api', settings));
      }),
    );

  program
    .command('worker')
    .description('run one worker, against REDIS_URL')
    .action(() =>
      runUntilStopped(async () => {
        const settings = readSettings();
        const { startWorker } = await import('../../workers/worker.js');
        return { stop: await startWorker(settings, createLogger('worker', settings)) };
      }),
    );
}
