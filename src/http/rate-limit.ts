import rateLimit from '@fastify/rate-limit';
import { CovariaError } from '../core/errors.js';
import { storeFault } from '../store/connection.js';
import { PREFIX } from '../store/keys.js';
import type { App, Services } from './services.js';

/** Counts each tenant's requests by the minute in Redis, so all API instances share one allowance. */
export async function limitRate(app: App, { settings, store }: Services): Promise<void> {
  await app.register(rateLimit, {
    global: false,
    redis: store.redis,
    nameSpace: `${PREFIX}:rate:`,
    max: settings.COVARIA_RATE_LIMIT,
    timeWindow: 60_000,
    keyGenerator: ({ tenant }) => tenant,
  });
  const count = app.createRateLimit();
  app.addHook('onRequest', async (request) => {
    if (!request.routeOptions.url?.startsWith('/v1/')) return;
    const usage = await count(request).catch((error: unknown) => {
      // A full store cannot count, and must still let its tenants read and delete.
      if (storeFault(error)?.code !== 'store-full') throw error;
    });
    if (!usage || usage.isAllowed || !usage.isExceeded) return;
    const detail = `You have made over ${usage.max} requests in a minute. Try again in ${usage.ttlInSeconds} s.`;
    throw new CovariaError('rate-limited', detail, { status: 429, retryAfterSeconds: Math.max(1, usage.ttlInSeconds) });
  });
}
