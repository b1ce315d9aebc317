import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { settingsSchema } from '../../src/service/settings.js';

const names = Object.keys(settingsSchema.shape);

it('has compose pass every setting to the API and the workers alike', () => {
  const { api, worker } = parse(readFileSync('docker-compose.yml', 'utf8')).services;
  const ofServeOrImage = /^(PORT|HOST|COVARIA_(DATA_DIR|STORE_\w+|WORKERS))$/;
  expect(Object.keys(api.environment).sort()).toEqual(names.filter((name) => !ofServeOrImage.test(name)).sort());
  expect(worker.environment).toEqual(api.environment);
  expect(worker.healthcheck.test.join()).toContain(`:${worker.environment.COVARIA_WORKER_PORT}/readyz`);
});

it('documents every setting', () => {
  const page = readFileSync('docs/operations.md', 'utf8');
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

it('keeps the image’s private store in a volume', () => {
  const dockerfile = readFileSync('Dockerfile', 'utf8');
  expect(dockerfile).toContain(`\nVOLUME ${/COVARIA_DATA_DIR=(\S+)/.exec(dockerfile)![1]}\n`);
});
