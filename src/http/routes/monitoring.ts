import { z } from 'zod';
import { LANES, queueName } from '../../store/queues.js';
import { problems } from '../schemas.js';
import type { App, Services } from '../services.js';

const BOARD_PATH = '/admin/queues';

/** Bull Board, read-only: a job's state lives in its record, which its buttons would not change. */
async function serveBoard(app: App, { store, settings }: Services): Promise<void> {
  const [{ createBullBoard }, { BullMQAdapter }, { FastifyAdapter }] = await Promise.all([
    import('@bull-board/api'),
    import('@bull-board/api/bullMQAdapter'),
    import('@bull-board/fastify'),
  ]);
  const serverAdapter = new FastifyAdapter().setBasePath(BOARD_PATH);
  const tenantQueues = settings.COVARIA_API_KEYS.flatMap(({ tenant }) => LANES.map((lane) => queueName(lane, tenant)));
  const queues = [...new Set([...LANES, ...tenantQueues])].map(
    (name) => new BullMQAdapter(store.queues.get(name), { readOnlyMode: true }),
  );
  createBullBoard({ queues, serverAdapter, options: { uiConfig: { boardTitle: 'Covaria' } } });
  await app.register(serverAdapter.registerPlugin(), { prefix: BOARD_PATH });
}

export async function monitoringRoutes(app: App, services: Services): Promise<void> {
  const { COVARIA_API_KEYS, COVARIA_ADMIN_KEY } = services.settings;
  const forAdmin = COVARIA_API_KEYS.length > 0 && COVARIA_ADMIN_KEY;
  const everyone = [...new Set(COVARIA_API_KEYS.map(({ tenant }) => tenant))];
  app.get(
    '/metrics',
    {
      // They sum over all tenants.
      config: { access: forAdmin ? 'admin' : 'tenant' },
      schema: {
        operationId: 'getMetrics',
        tags: ['operations'],
        summary: 'Prometheus metrics',
        description:
          'With API keys, this needs the administrator’s key if there is one, and else any key, which sees only its own models.',
        response: {
          200: { description: 'The text exposition format.', content: { 'text/plain': { schema: z.string() } } },
          ...problems,
        },
      },
    },
    async ({ tenant }, reply) =>
      reply
        .type('text/plain; version=0.0.4; charset=utf-8')
        .send(await services.metrics.render(forAdmin ? everyone : [tenant])),
  );
  if (COVARIA_ADMIN_KEY) await serveBoard(app, services);
}
