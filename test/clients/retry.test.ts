import { expect, it } from 'vitest';
import { CovariaClient } from '../../src/client/index.js';

const job = { type: 'fit', data: { datasetId: 'd' }, model: { name: 'sample' } } as const;
const problem = (status: number) =>
  Response.json({ code: 'busy', detail: 'Later.' }, { status, headers: { 'retry-after': '0.001' } });

/** A client whose requests get these outcomes in turn. */
function scripted(outcomes: (Response | Error)[], retries?: number) {
  const sent: { key: string | null; body: string }[] = [];
  const fetch = async (request: Request) => {
    sent.push({ key: request.headers.get('idempotency-key'), body: await request.text() });
    const outcome = outcomes[sent.length - 1];
    return outcome instanceof Error ? Promise.reject(outcome) : outcome;
  };
  return { client: new CovariaClient({ fetch, retries }), sent };
}

it('sends a job again under the same key, and the next job under another', async () => {
  const { client, sent } = scripted([
    new TypeError('reset'),
    problem(503),
    Response.json({ id: 'a' }),
    Response.json({ id: 'b' }),
  ]);
  expect(await client.submit(job)).toEqual({ id: 'a' });
  await client.submit(job);
  expect(sent[0]).toEqual({ key: expect.any(String), body: JSON.stringify(job) });
  expect(sent.slice(1, 3)).toEqual([sent[0], sent[0]]);
  expect(sent[3].key).not.toBe(sent[0].key);
});

it('repeats an upload only if it was turned away unread', async () => {
  const { client, sent } = scripted([problem(429), new TypeError('reset')]);
  await expect(client.upload('A\n1.5', { kind: 'returns' })).rejects.toMatchObject({ code: 'unreachable' });
  expect(sent.map(({ body }) => body)).toEqual(['A\n1.5', 'A\n1.5']);
});

it('gives up with the last problem, and at once on a fault of the request', async () => {
  await expect(scripted([problem(503), problem(503)], 1).client.result('a')).rejects.toMatchObject({
    code: 'busy',
    details: { status: 503 },
  });
  await expect(scripted([problem(422)]).client.submit(job)).rejects.toMatchObject({ message: 'Later.' });
  await expect(scripted([new Response('<html>', { status: 404 })]).client.result('a')).rejects.toMatchObject({
    code: 'unexpected-response',
  });
});

it('runs a job through an outage that outlasts its retries, and else names the job', async () => {
  const [accepted, ended] = [() => Response.json({ id: 'job_7' }), Response.json({ status: 'succeeded' })];
  const through = scripted([accepted(), new TypeError('reset'), ended, problem(503), Response.json({ rows: 3 })], 0);
  expect(await through.client.run(job)).toEqual({ rows: 3 });
  await expect(scripted([accepted(), problem(503)], 0).client.run(job, { outageSeconds: 0 })).rejects.toMatchObject({
    code: 'busy',
    message: 'Later. The job is job_7.',
    details: { status: 503, jobId: 'job_7' },
  });
});
