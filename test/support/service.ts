import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import supertest from 'supertest';
import { afterAll, beforeAll, expect } from 'vitest';
import { eventually, startService, type Environment, type Service } from '../../harness/processes.js';
import { problemSchema } from '../../src/core/problem.js';

/** A whole service for the tests of one file or block. Its members are there once the tests run. */
export function useService(environment: Environment = {}) {
  const handle = {} as Service & { api: ReturnType<typeof supertest> };
  beforeAll(async () => {
    const service = await startService(environment);
    Object.assign(handle, service, { api: supertest(service.url) });
  });
  afterAll(() => handle.stop?.());
  return handle;
}

export const tinyFit = {
  type: 'fit',
  data: {
    kind: 'returns',
    assets: ['A', 'B'],
    values: [
      [0.01, 0.02],
      [0.02, 0],
      [0.06, 0.01],
    ],
  },
  model: { name: 'sample' },
};

export const hasRedisServer = spawnSync('redis-server', ['--version']).status === 0;

/** Checks a problem+json answer, and returns its detail. */
export function expectProblem(response: supertest.Response, status: number, code: string): string {
  expect({ status: response.status, code: response.body.code }).toEqual({ status, code });
  expect(response.type).toBe('application/problem+json');
  return problemSchema.parse(response.body).detail;
}

/** Asks again after a lost connection or a 503, as a careful client would. Any other error is the service's failure. */
export function persist(url: string, body?: object, headers = {}) {
  return eventually(async () => {
    const init = { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) };
    const answer = await fetch(url, init)
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch(() => undefined);
    if (!answer || answer.status === 503) return void (await sleep(100));
    expect(answer.status, answer.text).toBeLessThan(300);
    return answer.text.startsWith('{') ? JSON.parse(answer.text) : answer.text;
  }, 120);
}
