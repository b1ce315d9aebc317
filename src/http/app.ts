import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import Fastify, { LogController, type FastifyBaseLogger, type FastifyError } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import { codedError } from '../core/errors.js';
import { parseJson } from '../core/json.js';
import { validate } from '../core/validate.js';
import { ModelCache } from '../calls/cache.js';
import type { Settings } from '../service/settings.js';
import { storeFault } from '../store/connection.js';
import type { Store } from '../store/store.js';
import { ThreadPool } from '../threads/pool.js';
import { guardAccess } from './access.js';
import { sendProblem } from './errors.js';
import { offerGzip } from './gzip.js';
import { Metrics } from './metrics.js';
import { documentApi } from './openapi.js';
import { limitRate } from './rate-limit.js';
import { consoleRoutes } from './routes/console.js';
import { datasetRoutes } from './routes/datasets.js';
import { estimatorRoutes } from './routes/estimators.js';
import { healthRoutes } from './routes/health.js';
import { jobRoutes } from './routes/jobs.js';
import { modelRoutes } from './routes/models.js';
import { monitoringRoutes } from './routes/monitoring.js';
import type { App, Services } from './services.js';
import type { ApiHandlers } from './thread.js';

const CACHED_BYTES = 2 ** 26;
const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Zod alone validates, and nothing is coerced. A body is JSON whatever its content type, unless its route reads it raw. */
function validateWithZod(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    '*',
    { parseAs: 'buffer' },
    async (request: { routeOptions: { config: { rawBody?: boolean } } }, body: Buffer) =>
      request.routeOptions.config.rawBody ? body : body.length > 0 ? parseJson(body) : undefined,
  );
  app.setValidatorCompiler(({ schema }) => (value: unknown) => {
    try {
      return { value: value instanceof Buffer ? value : validate(schema as z.ZodType, value) };
    } catch (error) {
      return { error: error as Error };
    }
  });
  app.setSerializerCompiler(() => (body) => JSON.stringify(body));
}

/** A path that only other methods have is a 405. */
function refuseUnknownRoutes(app: App): void {
  app.setNotFoundHandler(({ method, url }, reply) => {
    const others = METHODS.filter((other) => app.findRoute({ method: other, url }));
    // A folder of static files is one route, and sends what it lacks here.
    if (others.length === 0 || others.includes(method))
      throw codedError('route-not-found', `No ${method} route has this path. /docs lists them all.`);
    reply.header('allow', others.join(', '));
    throw codedError('method-not-allowed', `This path takes ${others.join(', ')}, and not ${method}.`);
  });
}

/** Builds the API without listening. */
export async function buildApp(settings: Settings, store: Store, log: FastifyBaseLogger): Promise<App> {
  const app = Fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
    genReqId: ({ headers: { 'x-request-id': given } }) =>
      typeof given === 'string' && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID(),
    bodyLimit: 4 * 2 ** 20,
    requestTimeout: 600_000,
    return503OnClosing: false,
    frameworkErrors: sendProblem,
  }).withTypeProvider<ZodTypeProvider>();
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const threads = new ThreadPool<ApiHandlers>('dist/src/linked/api-thread.js', { warm: 1, most: 3 });
  const services: Services = {
    settings,
    store,
    threads,
    cache: new ModelCache(CACHED_BYTES),
    metrics: new Metrics(store),
    closing: closing.signal,
  };

  app.setErrorHandler((error: FastifyError, request, reply) => {
    // A Redis that refuses the connection also fails to answer, and the check knows why.
    const cause = storeFault(error)?.code === 'store-unavailable' && store.check.unusable;
    return sendProblem(cause || error, request, reply);
  });
  refuseUnknownRoutes(app);
  app.addHook(
    'onRequest',
    async ({ id }, reply) => void reply.headers({ 'x-request-id': id, 'x-content-type-options': 'nosniff' }),
  );
  app.addHook('onResponse', async ({ log: requestLog, method, routeOptions, tenant }, { statusCode, elapsedTime }) => {
    services.metrics.requests.observe(
      { method, route: routeOptions.url ?? '', status: statusCode },
      elapsedTime / 1000,
    );
    // Polls would drown everything else. The route stands for the URL, whose query might hold a misplaced key.
    const level = method === 'GET' && statusCode < 400 ? 'debug' : 'info';
    requestLog[level](
      { method, route: routeOptions.url, tenant, statusCode, milliseconds: Math.round(elapsedTime) },
      'request',
    );
  });
  app.addHook('preClose', async () => closing.abort());
  app.addHook('onClose', () => threads.close());
  guardAccess(app, settings);
  await limitRate(app, services);
  offerGzip(app);

  await documentApi(app);
  validateWithZod(app);
  for (const routes of [
    healthRoutes,
    monitoringRoutes,
    estimatorRoutes,
    datasetRoutes,
    jobRoutes,
    modelRoutes,
    consoleRoutes,
  ])
    await app.register(async (scope) => routes(scope.withTypeProvider<ZodTypeProvider>(), services));
  return app;
}
