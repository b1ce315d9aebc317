// Sends a request again after a passing fault, but only where that cannot do its work twice.
import { codedError, CovariaError } from '../core/errors.js';

export type Fetch = (request: Request) => Promise<Response>;

/** These remember an Idempotency-Key. */
const KEYED = /\/v1\/(jobs|models\/[^/]+\/observations)$/;
/** These change nothing, or nothing the second time. */
const REPEATABLE = /\/(portfolio|posterior|risk|conditional|cancel)$/;
const PASSING = [502, 503, 504];
const LONGEST_PAUSE_MS = 60_000;
const OUTAGE_PAUSE_MS = 1000;

function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener('abort', end);
  });
}

function unreachable({ url }: Request, error: Error): CovariaError {
  const { message, code } = (error.cause ?? error) as Error & { code?: string };
  return codedError('unreachable', `Covaria does not answer at ${new URL(url).origin}: ${message || code}.`);
}

export function withRetries(send: Fetch, retries: number): Fetch {
  return async (request) => {
    const { method, headers, signal } = request;
    const { pathname } = new URL(request.url);
    if (method === 'POST' && KEYED.test(pathname) && !headers.has('idempotency-key'))
      headers.set('idempotency-key', crypto.randomUUID());
    const safe = method === 'GET' || KEYED.test(pathname) || REPEATABLE.test(pathname);
    for (let attempt = 0; ; attempt++) {
      let wait = Math.min(200 * 2 ** attempt, 5000);
      try {
        const response = await send(request.clone());
        // A 429 is sent before any work is done.
        if (attempt >= retries || !(response.status === 429 || (safe && PASSING.includes(response.status))))
          return response;
        wait = 1000 * Number(response.headers.get('retry-after')) || wait;
        await response.body?.cancel();
      } catch (error) {
        signal.throwIfAborted();
        if (attempt >= retries || !safe) throw unreachable(request, error as Error);
      }
      await pause(Math.min(wait, LONGEST_PAUSE_MS), signal);
      signal.throwIfAborted();
    }
  };
}

/** Repeats a read whose own retries have run out, until the service has been away for so many seconds. */
export async function outlastOutage<Data>(
  ask: () => Promise<Data>,
  seconds: number,
  signal?: AbortSignal,
): Promise<Data> {
  for (let deadline: number | undefined; ;) {
    try {
      return await ask();
    } catch (error) {
      signal?.throwIfAborted();
      deadline ??= Date.now() + 1000 * seconds;
      // What Node's fetch throws when a connection breaks in the middle of a body.
      const broken = error instanceof TypeError && error.message === 'terminated';
      const status = error instanceof CovariaError ? error.details.status : broken ? 503 : 0;
      if (![429, ...PASSING].includes(status ?? 0) || Date.now() >= deadline) throw error;
      await pause(Math.min(OUTAGE_PAUSE_MS, deadline - Date.now()), signal);
    }
  }
}
