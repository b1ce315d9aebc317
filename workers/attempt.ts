// What running a job and running its tasks share: stopping with the job, bounded retries, and failing it.
import type { Logger } from 'pino';
import { codedError, CovariaError } from '../src/core/errors.js';
import { toProblem } from '../src/core/problem.js';
import type { Settings } from '../src/service/settings.js';
import { storeFault } from '../src/store/connection.js';
import type { Ref } from '../src/store/keys.js';
import type { Store } from '../src/store/store.js';
import { ThreadCrash, type ThreadPool } from '../src/threads/pool.js';
import { Interruption, type Lease } from './lease.js';
import type { ComputeHandlers } from './thread.js';

export interface Runtime {
  store: Store;
  settings: Settings;
  log: Logger;
  pool: ThreadPool<ComputeHandlers>;
  /** The slots of all the workers, as of the last heartbeat. */
  fleetSlots(): number;
}

/** Starts count the deaths of whole workers, which are seldom the job's own doing. */
export const MOST_STARTS = 10;
const MOST_THREAD_CRASHES = 3;

export function crashed(what: 'thread' | 'worker', times: number): CovariaError {
  const detail = `The computation ended its ${what} ${times} times, most likely for lack of memory. Use fewer assets or rows.`;
  return codedError('computation-crashed', detail);
}

export async function retryCrashes<Result>(work: (crashes: number) => Promise<Result>, log: Logger): Promise<Result> {
  for (let crashes = 0; crashes < MOST_THREAD_CRASHES; crashes++) {
    try {
      return await work(crashes);
    } catch (err) {
      if (!(err instanceof ThreadCrash)) throw err;
      log.error({ err }, 'a compute thread crashed');
    }
  }
  throw crashed('thread', MOST_THREAD_CRASHES);
}

export interface Attempt {
  work(): Promise<void>;
  /** Called when the work is handed back through no fault of its own. */
  takeBackStart(): Promise<unknown>;
}

/** Does one piece of a job's work. It stops when the job ends elsewhere, and any error of its own fails the job. */
export async function attempt({ store, log }: Runtime, lease: Lease<Ref>, steps: Attempt): Promise<void> {
  const job = lease.data;
  const unsubscribe = store.signals.on(
    job.id,
    (detail) => detail === 'ended' && lease.abort(new Interruption('ended')),
  );
  lease.keepWhile(() => store.jobs.isUnfinished(job));
  try {
    await steps.work();
  } catch (err) {
    const fault = storeFault(err);
    // An outage passes. A full store may not, and the job's end frees what its tasks hold.
    if (err instanceof Interruption || fault?.details.status === 503) {
      if (!(err instanceof Interruption) || err.why === 'shutdown') await steps.takeBackStart();
      throw err;
    }
    const error = toProblem(fault ?? err);
    if (fault || err instanceof CovariaError) log.info({ code: error.code }, 'job failed');
    else log.error({ err }, 'job failed');
    await store.jobs.finish(job, { status: 'failed', error });
  } finally {
    unsubscribe();
  }
}
