import { z } from 'zod';
import { codedError, type CovariaError } from '../../core/errors.js';
import { DEFAULT_TENANT, newId } from '../../store/keys.js';
import { problems, roomWarningsSchema } from '../schemas.js';
import type { App, Services } from '../services.js';

export function healthRoutes(app: App, { store }: Services): void {
  const alive = z.strictObject({ status: z.literal('ok') }).describe('All is well.');
  app.get(
    '/healthz',
    {
      schema: {
        operationId: 'getHealth',
        tags: ['operations'],
        summary: 'Whether this API process is alive',
        response: { 200: alive, ...problems },
      },
    },
    () => ({ status: 'ok' as const }),
  );

  app.get(
    '/readyz',
    {
      schema: {
        operationId: 'getReadiness',
        tags: ['operations'],
        summary: 'Whether the store has room for new work and is fit for it, and a worker is alive',
        response: {
          200: alive.extend({ workers: z.int(), warnings: roomWarningsSchema }).describe('Jobs will run.'),
          ...problems,
        },
      },
    },
    async () => {
      await store.requireRoom(0);
      const workers = await store.workers();
      if (workers === 0) throw noWorker();
      return { status: 'ok' as const, workers, ...store.room.notice };
    },
  );

  app.get(
    '/readyz/reads',
    {
      schema: {
        operationId: 'getReadReadiness',
        tags: ['operations'],
        summary: 'Whether stored records can be read',
        description: 'The probe for a load balancer: it needs no worker.',
        response: { 200: alive, ...problems },
      },
    },
    async () => {
      await store.jobs.find({ tenant: DEFAULT_TENANT, id: newId('job') });
      return { status: 'ok' as const };
    },
  );
}

export function noWorker(): CovariaError {
  return codedError('no-worker', 'No worker is alive. Start one with `covaria worker`.', { retryAfterSeconds: 1 });
}
