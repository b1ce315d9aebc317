// What running a job and running one of its tasks share: stopping with the job, bounded retries, and failing it.
import type { Logger } from 'pino';
import { CovariaError } from '../src/core/errors.js';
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
}

/** Starts count the deaths of whole workers, which are seldom the job's own doing. */
const MOST_STARTS = 10;
const MOST_THREAD_CRASHES = 3;

function crashed(what: string, times: number): CovariaError {
  const detail = `The computation ended its ${what} ${times} times, most likely for lack of memory. Use fewer assets or rows.`;
  return new CovariaError('computation-crashed', detail, { status: 500 });
}

async function retryCrashes(work: () => Promise<void>, log: Logger): Promise<void> {
  for (let crashes = 1; ; crashes++) {
    try {
      return await work();
    } catch (err) {
      if (!(err instanceof ThreadCrash)) throw err;
      log.error({ err }, 'a compute thread crashed');
      if (crashes === MOST_THREAD_CRASHES) throw crashed('thread', crashes);
    }
  }
}

export interface Attempt {
  /** Counts a start and returns the count, or 0 if the work is no longer wanted. */
  start(): Promise<number>;
  takeBackStart(): Promise<unknown>;
  work(): Promise<void>;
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
    const starts = await steps.start();
    if (starts > MOST_STARTS) throw crashed('worker', MOST_STARTS);
    if (starts > 0) await retryCrashes(() => steps.work(), log);
  } catch (err) {
    if (err instanceof Interruption || storeFault(err)) {
      if (!(err instanceof Interruption) || err.why === 'shutdown') await steps.takeBackStart();
      throw err;
    }
    const error = toProblem(err);
    if (err instanceof CovariaError) log.info({ code: error.code }, 'job failed');
    else log.error({ err }, 'job failed');
    await store.jobs.finish(job, { status: 'failed', error });
  } finally {
    unsubscribe();
  }
}
