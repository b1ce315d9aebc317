import { z } from 'zod';
import type { Task } from '../core/context.js';
import { estimators } from '../estimators/registry.js';
import { backtestJob } from './backtest.js';
import { fitJob } from './fit.js';
import type { JobRequest, JobType } from './job-type.js';
import { rankJob } from './rank.js';
import { refitJob } from './refit.js';
import { simulateJob } from './simulate.js';

export const jobTypes: readonly JobType[] = [fitJob, backtestJob, simulateJob, rankJob, refitJob];

const [first, ...rest] = jobTypes.map(({ request }) => request);
const error = `must be one of ${jobTypes.map(({ name }) => name).join(', ')}`;

export const jobRequestSchema = z.discriminatedUnion('type', [first, ...rest], { error }) as z.ZodType<JobRequest>;

export const jobResultSchema = z.union([
  ...new Set(jobTypes.flatMap(({ result }) => (result instanceof z.ZodUnion ? result.options : [result]))),
]);

export function findJobType(name: string): JobType {
  const type = jobTypes.find((candidate) => candidate.name === name);
  if (!type) throw new Error(`This release has no job type ${name}.`);
  return type;
}

export function findTask(name: string): Task {
  const task = [...estimators, ...jobTypes]
    .flatMap(({ tasks = [] }) => tasks)
    .find((candidate) => candidate.name === name);
  if (!task) throw new Error(`No estimator or job type lists the task ${name}.`);
  return task;
}
