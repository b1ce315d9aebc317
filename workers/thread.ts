// What runs on a worker's compute threads. Bytes come in and bytes go out; the main thread does all the talking.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { setPriority } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import { createContext, taskContext, type Batch, type Span } from '../src/core/context.js';
import { decode, encode, type Encoded } from '../src/core/encoding.js';
import type { Panel } from '../src/core/panel.js';
import type { Dataset } from '../src/ingest/dataset.js';
import type { JobRequest, ProductIds } from '../src/jobs/job-type.js';
import { liveCalls } from '../src/live/calls.js';
import type { LiveModel } from '../src/live/model.js';
import { encodeLive, encodeProducts, type LiveFields, type Products } from '../src/jobs/products.js';
import { findJobType, findTask } from '../src/jobs/registry.js';
import { Random } from '../src/numerics/random.js';
import { serveHandlers } from '../src/threads/host.js';
import { LastValueCache } from './last-value-cache.js';

interface TaskInput {
  task: string;
  stream: Int32Array;
  position: number;
  input: unknown;
}

export interface EncodedBatch {
  round: number;
  span: Span;
  settle: boolean;
  inputs: Encoded<TaskInput>[];
  shared: Encoded<unknown>;
  digest: string;
}

/** From a job's thread to its coordinator, which answers a batch with its tasks' outputs. */
export type JobMessage = { progress: number } | { batch: EncodedBatch };

export interface JobOrder {
  request: Encoded<JobRequest>;
  dataset: Encoded<Dataset> | null;
  model: Encoded<LiveModel> | null;
  results: Encoded<Encoded<unknown>[]> | null;
  ids: ProductIds;
  /** Whether tasks go through the queue. */
  spread: boolean;
}

const PROGRESS_EVERY_MS = 100;

/** Long computations give way to the threads that answer callers. Only Linux sets a priority for one thread. */
function lowerPriority(): void {
  if (process.platform !== 'linux') return;
  try {
    setPriority(10);
  } catch {
    // The process already runs at a lower priority.
  }
}

function encodeBatch({ task, round, span, settle, stream, inputs, shared }: Batch): EncodedBatch {
  const bytes = encode(shared);
  const digest = createHash('sha256').update(bytes).digest('hex');
  return {
    round,
    span,
    settle,
    shared: bytes,
    digest,
    inputs: inputs.map((input, position) => encode({ task, stream, position, input })),
  };
}

async function job({ port, ...order }: JobOrder & { port: MessagePort }): Promise<Products> {
  lowerPriority();
  const post = (message: JobMessage): void => port.postMessage(message);
  let reportedAt = performance.now();
  const progress = (fraction: number): void => {
    if (performance.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = performance.now();
    post({ progress: fraction });
  };
  const distribute = async (batch: Batch): Promise<unknown[]> => {
    post({ batch: encodeBatch(batch) });
    const [outputs] = (await once(port, 'message')) as [Encoded<unknown>[]];
    return outputs.map(decode);
  };
  const request = decode(order.request);
  const inputs = {
    dataset: order.dataset ? decode(order.dataset) : undefined,
    model: order.model ? decode(order.model) : undefined,
    results: order.results ? decode(order.results).map(decode) : undefined,
  };
  const context = createContext(Random.fromSeed(request.seed ?? 1), { progress, ...(order.spread && { distribute }) });
  return encodeProducts(await findJobType(request.type).run(request, inputs, context, order.ids));
}

/** Tasks do not change their shared data, so the next one of the same job can have the same object. */
const decodedShared = new LastValueCache<unknown>();

async function task(order: {
  input: Encoded<TaskInput>;
  shared: Encoded<unknown>;
  digest: string;
}): Promise<Encoded<unknown>> {
  lowerPriority();
  const { task: name, stream, position, input } = decode(order.input);
  const shared = await decodedShared.get(order.digest, () => decode(order.shared));
  return encode(await findTask(name).run(input, shared, taskContext(stream, position)));
}

function live(order: {
  call: string;
  input: Encoded<unknown>;
  model: Encoded<LiveModel>;
  history?: Encoded<Panel> | null;
}): {
  reply: Encoded<unknown>;
  updated?: LiveFields;
} {
  const call = liveCalls.find(({ name }) => name === order.call);
  if (!call) throw new Error(`This release has no live call ${order.call}.`);
  const history = order.history ? decode(order.history) : undefined;
  const { reply, updated } = call.run(decode(order.model), decode(order.input), { history });
  return { reply: encode(reply), updated: updated && encodeLive(updated) };
}

const handlers = { job, task, live, ready: (): boolean => true };
export type ComputeHandlers = typeof handlers;
export default serveHandlers(handlers);
