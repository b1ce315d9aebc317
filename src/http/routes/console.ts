import staticFiles from '@fastify/static';
import { z } from 'zod';
import { packageFile } from '../../core/files.js';
import { eventFileSchema } from '../../ingest/events.js';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { readOptionsSchema } from '../../ingest/options.js';
import { selectionSchema } from '../../ingest/select.js';
import { findJobType } from '../../jobs/registry.js';
import { readingSchema } from '../../live/update/file.js';
import type { App } from '../services.js';

const EXAMPLES = [
  'history.csv',
  'today.csv',
  'tomorrow.csv',
  'book.csv',
  'fund.csv',
  'index.csv',
  'simulated-prices.csv',
];

/** Only our own files load, and no text can become markup: the page's one Trusted Types policy passes only ''. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  'trusted-types default',
].join('; ');

/** The JSON Schema of an object's fields, less those for which the console has controls of its own. */
function formOf({ shape }: z.ZodObject, ...handled: string[]): object {
  const fields = Object.entries(shape).filter(([name]) => !handled.includes(name));
  return z.toJSONSchema(z.object(Object.fromEntries(fields)), { io: 'input' });
}

export async function consoleRoutes(app: App): Promise<void> {
  const hidden = { schema: { hide: true } };
  const forms = {
    upload: formOf(readOptionsSchema, 'kind', 'label'),
    update: formOf(readingSchema, 'kind'),
    positions: formOf(holdingsOptionsSchema),
    events: formOf(eventFileSchema),
    selection: formOf(selectionSchema, 'assets'),
    fit: formOf(findJobType('fit').request, 'type', 'data', 'model', 'alias'),
    backtest: formOf(findJobType('backtest').request, 'type', 'data', 'models'),
  };
  app.addHook('onRequest', async (_request, reply) => void reply.header('content-security-policy', POLICY));
  await app.register(staticFiles, { root: packageFile('dist/console'), prefix: '/console/', index: false });
  app.get('/', hidden, (_request, reply) => reply.sendFile('index.html'));
  app.get('/console/forms.json', hidden, () => forms);
  app.get('/console/tenant.json', { ...hidden, config: { access: 'tenant' } }, ({ tenant }) => ({ tenant }));
  for (const name of EXAMPLES)
    app.get(`/console/${name}`, hidden, (_request, reply) => reply.sendFile(name, packageFile('examples')));
}
