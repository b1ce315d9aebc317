import { codedError, CovariaError } from '../core/errors.js';
import type { Shape } from '../core/panel.js';
import type { Cost } from '../estimators/contract/estimator.js';
import type { JobRequest, JobType } from './job-type.js';
import { findJobType } from './registry.js';

/** The largest whole number in [1, most] that passes, or 0. */
function largestPassing(most: number, passes: (value: number) => boolean): number {
  let low = 0;
  for (let high = most; low < high;) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The job's estimated cost. If that is over the limit, a refusal that says what would fit. */
export function planJob(request: JobRequest, shape: Parameters<JobType['plan']>[1], limit: Cost): Cost {
  const type = findJobType(request.type);
  const within = ({ seconds, bytes }: Cost): boolean => seconds <= limit.seconds && bytes <= limit.bytes;
  const cost = type.plan(request, shape);
  if (within(cost)) return cost;

  const costOf = (smaller: Shape): Cost | undefined => {
    try {
      return type.plan(request, smaller);
    } catch (error) {
      if (error instanceof CovariaError) return undefined;
      throw error;
    }
  };
  const cuts = (['assets', 'rows'] as const).flatMap((side) => {
    // A shape that is too small to fit at all is still cheap enough, which keeps the search monotone.
    const size = largestPassing(shape[side], (value) => within(costOf({ ...shape, [side]: value }) ?? limit));
    return request.data && size > 0 && costOf({ ...shape, [side]: size }) ? [`${size} ${side}`] : [];
  });
  const describe = ({ seconds, bytes }: Cost): string => `${Math.ceil(seconds)} s and ${Math.ceil(bytes / 2 ** 20)} MB`;
  const advice = cuts.length > 0 ? `It would fit with at most ${cuts.join(', or at most ')}. Or use` : 'Use';
  const detail = `This job needs about ${describe(cost)}, and the limits are ${describe(limit)}. ${advice} cheaper options or a cheaper model.`;
  throw codedError('too-costly', detail);
}
