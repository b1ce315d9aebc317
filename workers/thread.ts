// What runs on a worker's compute threads. Bytes come in and bytes go out; the main thread does all the talking.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { setPriority } from 'node:os';
import type { MessagePort } from 'node:worker_threads';
import { createContext, taskContext, type Batch, type Span } from '../src/core/context.js';
import { decode, encode, type Encoded } from '../src/core/encoding.js';
import type { Dataset } from '../src/ingest/dataset.js';
import type { JobRequest, ProductIds } from '../src/jobs/job-type.js';
import { encodeProducts, type Products } from '../src/jobs/products.js';
import { ModelCache } from '../src/calls/cache.js';
import { liveCalls } from '../src/calls/calls.js';
import { readThrough } from '../src/live/journal/reading.js';
import type { Write } from '../src/live/journal/record.js';
import { LocalRecord, type RecordCopy } from '../src/calls/local-record.js';
import type { StoredModel } from '../src/live/model.js';
import type { ModelAccess } from '../src/live/refit.js';
import { serve, type ServedHead } from '../src/calls/serve.js';
import { findJobType, findTask } from '../src/jobs/registry.js';
import { Random } from '../src/numerics/random.js';
import { serveHandlers } from '../src/threads/host.js';
import { LastValueCache } from './last-value-cache.js';
import { accessThrough, type ModelFunctions } from './refit-access.js';
import { callerOf } from './remote.js';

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
  /** A copy of the model that it names: its record, or as release 0.1.0 queued it. */
  record: Encoded<RecordCopy> | null;
  model: Encoded<StoredModel> | null;
  /** For a refit. */
  refit?: Pick<ModelAccess, 'id' | 'jobId' | 'version'> & { seed: number };
  results: Encoded<Encoded<unknown>[]> | null;
  ids: ProductIds;
  /** Whether tasks go through the queue. */
  spread: boolean;
}

const PROGRESS_EVERY_MS = 100;
const CACHED_BYTES = 2 ** 28;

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

async function job({
  port,
  modelPort,
  ...order
}: JobOrder & { port: MessagePort; modelPort: MessagePort }): Promise<Products> {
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
  const record = order.record && decode(order.record);
  const inputs = {
    dataset: order.dataset ? decode(order.dataset) : undefined,
    modelId: record?.head.modelId,
    model: record ? new LocalRecord(record).live : order.model ? decode(order.model) : undefined,
    access: order.refit && accessThrough(modelPort, order.refit),
    results: order.results ? decode(order.results).map(decode) : undefined,
  };
  const context = createContext(Random.fromSeed(request.seed ?? order.refit?.seed ?? 1), {
    progress,
    ...(order.spread && { distribute }),
  });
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

const models = new ModelCache(CACHED_BYTES);

interface CallOrder {
  call: string;
  input: Encoded<unknown>;
  key: string;
  head: ServedHead;
  port: MessagePort;
}

function live({ call: name, input, key, head, port }: CallOrder): Promise<{ reply: Encoded<unknown>; write?: Write }> {
  const call = liveCalls.find((known) => known.name === name);
  if (!call) throw new Error(`This release has no live call ${name}.`);
  const ask = callerOf<Pick<ModelFunctions, 'values'>>(port);
  return models.use(key, head, async (cached) => {
    const reading = serve(call, decode(input), head, cached);
    const { reply, write } = await readThrough(reading, async (names) =>
      names.length > 0 ? ask('values', names) : [],
    );
    return { reply: encode(reply), write };
  });
}

const handlers = { job, task, live, ready: (): boolean => true };
export type ComputeHandlers = typeof handlers;
export default serveHandlers(handlers);
