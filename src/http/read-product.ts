import { naming, say, type Text } from '../core/advice.js';
import { codedError, type ErrorCode } from '../core/errors.js';
import { JOB_FIELDS, toJob } from '../store/jobs.js';
import type { Ref } from '../store/keys.js';
import type { Store } from '../store/store.js';

/** One field of a job that has succeeded, or a 409 that says why there is none. */
export async function readProduct(store: Store, ref: Ref, field: 'result' | 'series'): Promise<Buffer> {
  const found = await store.jobs.read(ref, ...JOB_FIELDS, field);
  const bytes = found.fields[field];
  if (bytes) return bytes;
  const { status, error, type } = toJob(found);
  if (status === 'succeeded') throw codedError(`${field}-not-found`, `A ${type} job has no ${field}.`);
  const [code, reason]: [ErrorCode, Text] =
    status === 'failed'
      ? ['job-failed', say`failed: ${{ message: error?.detail ?? '', advice: error?.advice }}`]
      : status === 'cancelled'
        ? ['job-cancelled', 'was cancelled.']
        : [
            'job-unfinished',
            say`is still ${status}. Poll it, or send ${naming('Prefer', ['wait=30'], '"Prefer: wait=30"')}.`,
          ];
  throw codedError(code, say`Job ${ref.id} has no ${field} because it ${reason}`, {
    assets: error?.assets,
  });
}
