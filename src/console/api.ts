import type { Advice } from '../core/advice.js';
import { askForKey, storedKey } from './api-key.js';
import { pause, waitOutOutage } from './outage.js';
import type { Estimator, Forms, Job, Page, Problem } from './types.js';

const RECONNECT_MS = 1000;
const REFRESH_MS = 3000;

/** A refusal, in the API's words. Status 0 means that there was no answer. */
export class ApiError extends Error {
  readonly code?: string;
  readonly advice?: Advice[];
  readonly assets?: string[];

  constructor(
    readonly status: number,
    { detail = `The service answered ${status}.`, code, advice, assets }: Partial<Problem>,
  ) {
    super(detail);
    Object.assign(this, { code, advice, assets });
  }
}

/** Paths are relative, so the console also works under a proxy's prefix. A `repeatable` request outlasts an outage. */
export async function send(path: string, init: RequestInit = {}, repeatable = !init.method): Promise<Response> {
  const key = storedKey();
  const response = await fetch(path, { ...init, headers: key ? { authorization: `Bearer ${key}` } : {} }).catch(() =>
    init.signal?.throwIfAborted(),
  );
  if (!response) {
    const wasAway = waitOutOutage();
    if (repeatable && (await wasAway)) return send(path, init, true);
    const advice = repeatable ? 'Try again.' : 'See whether it was carried out before you repeat it.';
    throw new ApiError(0, { detail: `This request got no answer. ${advice}` });
  }
  if (response.ok) return response;
  if (response.status === 401)
    await askForKey(key ? 'The service refused that key.' : 'This service needs an API key.');
  throw new ApiError(response.status, (await response.json().catch(() => ({}))) as Partial<Problem>);
}

export async function get<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
  return (await (await send(path, { signal })).json()) as Answer;
}

/** A form is sent as it is, and anything else as JSON. */
const bodyOf = (content: object): BodyInit =>
  content instanceof FormData ? content : new Blob([JSON.stringify(content)], { type: 'application/json' });

/** A change, which is never sent twice. */
export async function post<Answer>(path: string, content: object = {}): Promise<Answer> {
  return (await (await send(path, { method: 'POST', body: bodyOf(content) })).json()) as Answer;
}

/** A POST that does no harm if it is repeated. */
export async function ask<Answer>(path: string, content: object, signal?: AbortSignal): Promise<Answer> {
  return (await (await send(path, { method: 'POST', body: bodyOf(content), signal }, true)).json()) as Answer;
}

/** Keeps a list current for as long as its page is in view. After a refusal, the next try is soon. */
export async function keepFresh(refresh: () => Promise<unknown>, left: AbortSignal): Promise<void> {
  for (await pause(REFRESH_MS); !left.aborted; await pause(REFRESH_MS))
    if (!document.hidden) await refresh().catch(() => undefined);
}

export function query(values: Record<string, unknown>): URLSearchParams {
  return new URLSearchParams(
    Object.entries(values).flatMap(([name, value]) => [value ?? []].flat().map((item) => [name, String(item)])),
  );
}

let estimators: Estimator[] | undefined;

export async function listEstimators(): Promise<Estimator[]> {
  return (estimators ??= (await get<Page<Estimator>>('v1/estimators')).items);
}

let forms: Forms | undefined;

export async function loadForms(): Promise<Forms> {
  return (forms ??= await get<Forms>('console/forms.json'));
}

export const hasEnded = ({ status }: Job): boolean => status !== 'queued' && status !== 'running';

/** The data of a job's server-sent events. EventSource is of no use here, as it cannot send a key. */
async function* jobEvents(id: string, signal: AbortSignal): AsyncGenerator<Job> {
  const { body } = await send(`v1/jobs/${id}/events`, { signal });
  const reader = (body as NonNullable<typeof body>).pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split('\n');
    pending = lines.pop() as string;
    for (const line of lines) if (line.startsWith('data:')) yield JSON.parse(line.slice(5)) as Job;
  }
}

/** Reports each change until the job ends, and `null` while the service is away. */
export async function followJob(id: string, report: (job: Job | null) => void, signal: AbortSignal): Promise<Job> {
  for (; ; await pause(RECONNECT_MS)) {
    try {
      for await (const job of jobEvents(id, signal)) {
        if (hasEnded(job)) return job;
        report(job);
      }
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof ApiError && error.status >= 400 && error.status < 500 && error.status !== 429) throw error;
    }
    report(null);
  }
}
