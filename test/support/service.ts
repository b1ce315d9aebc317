import supertest from 'supertest';
import { afterAll, beforeAll } from 'vitest';
import { startService, type Environment, type Service } from '../../harness/processes.js';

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
