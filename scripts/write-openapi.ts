// Writes the OpenAPI document that the routes' schemas give.
import { writeFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { pino } from 'pino';
import { packageFile } from '../src/core/files.js';
import { buildApp } from '../src/http/app.js';
import { readSettings } from '../src/service/settings.js';
import type { Store } from '../src/store/store.js';

// No request is served, so the store never has to connect.
const store = { redis: new Redis({ lazyConnect: true }) } as Store;
const app = await buildApp(readSettings({}), store, pino({ level: 'silent' }));
await app.ready();
writeFileSync(packageFile('openapi/openapi.json'), `${JSON.stringify(app.swagger(), null, 2)}\n`);
await app.close();
