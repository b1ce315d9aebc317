// Writes the OpenAPI document that the routes' schemas give.
import { writeFileSync } from 'node:fs';
import { pino } from 'pino';
import { packageFile } from '../src/core/files.js';
import { buildApp } from '../src/http/app.js';
import { readSettings } from '../src/service/settings.js';
import type { Store } from '../src/store/store.js';

// No request is served, so no store is needed.
const app = await buildApp(readSettings({}), {} as Store, pino({ level: 'silent' }));
await app.ready();
writeFileSync(packageFile('openapi/openapi.json'), `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
