// The plainest use of the API, for tests and benchmarks.
import type { Job } from '../src/store/jobs.js';

/** Sends JSON, or bytes as they are, and throws on any status but 2xx. */
export async function call<Reply>(url: string, body?: unknown, headers: Record<string, string> = {}): Promise<Reply> {
  const payload = body instanceof Uint8Array ? new Uint8Array(body) : JSON.stringify(body);
  const response = await fetch(url, body === undefined ? { headers } : { method: 'POST', headers, body: payload });
  if (!response.ok) throw new Error(`${response.status} from ${url}: ${await response.text()}`);
  return (await response.json()) as Reply;
}

const WAIT = { prefer: 'wait=60' };

export async function awaitEnd(baseUrl: string, job: Job): Promise<Job> {
  while (job.status === 'queued' || job.status === 'running')
    job = await call<Job>(`${baseUrl}/v1/jobs/${job.id}`, undefined, WAIT);
  return job;
}

/** Submits a job and fetches its result. */
export async function runJob<Result>(baseUrl: string, request: object): Promise<Result> {
  const { id } = await awaitEnd(baseUrl, await call<Job>(`${baseUrl}/v1/jobs`, request, WAIT));
  return call<Result>(`${baseUrl}/v1/jobs/${id}/result`);
}
