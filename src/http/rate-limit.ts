import rateLimit from '@fastify/rate-limit';
import { codedError } from '../core/errors.js';
import { storeFault } from '../store/connection.js';
import { PREFIX } from '../store/keys.js';
import type { App, Services } from './services.js';

/** Each count is a write to Redis, so one buys this share of the minute's requests for the process that made it. */
const SHARE_AT_ONCE = 1 / 1000;

/** Counts each tenant's requests by the minute in Redis, so all API instances share one allowance. */
export async function limitRate(app: App, { settings, store }: Services): Promise<void> {
  const limit = settings.COVARIA_RATE_LIMIT;
  const block = Math.max(1, Math.floor(limit * SHARE_AT_ONCE));
  await app.register(rateLimit, {
    global: false,
    redis: store.redis,
    nameSpace: `${PREFIX}:rate:`,
    max: Math.floor(limit / block),
    timeWindow: 60_000,
    keyGenerator: ({ tenant }) => tenant,
  });
  const count = app.createRateLimit();
  const bought = new Map<string, { left: number; until: number }>();
  const inHand = (tenant: string): { left: number } => {
    const own = bought.get(tenant);
    return own && own.until > performance.now() ? own : { left: 0 };
  };
  app.addHook('onRequest', async (request) => {
    if (!request.routeOptions.url?.startsWith('/v1/')) return;
    const { tenant } = request;
    const own = inHand(tenant);
    if (own.left > 0) return void own.left--;
    const usage = await count(request).catch((error: unknown) => {
      // A full store cannot count, and must still let its tenants read and delete.
      if (storeFault(error)?.code !== 'store-full') throw error;
    });
    if (!usage || usage.isAllowed) return;
    // A burst may have bought several blocks at once, and they serve all of it.
    const left = inHand(tenant).left + (usage.isExceeded ? 0 : block) - 1;
    if (left >= 0) return void bought.set(tenant, { left, until: performance.now() + usage.ttl });
    const detail = `You have made over ${limit} requests in a minute. Try again in ${usage.ttlInSeconds} s.`;
    throw codedError('rate-limited', detail, { retryAfterSeconds: Math.max(1, usage.ttlInSeconds) });
  });
}
