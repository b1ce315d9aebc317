// A model that is kept in a file, or on a server. Both answer as the API does.
import { CovariaClient } from '../../client/index.js';
import { readFiles } from '../../ingest/read.js';
import { CovariaError } from '../../core/errors.js';
import type { CompactFitResult, FitResult, FittedModel, NamedFile, ReadOptions } from '../../index.js';
import type { Fields, ServerFlags } from '../arguments.js';
import { asParts, watching } from '../engine.js';
import { changeModel, loadModel, requireApart } from '../model-file.js';

import type { CallName } from '../../calls/calls.js';
import { refitsDue } from '../../live/refit-due.js';
import { requireWritable } from '../io.js';
import type { ModelFlags } from './command.js';

/** What the library and the client have under one name, with one request. */
type Asked = CallName | 'journal' | 'simulate';

export type Reply<Method extends Asked | 'observeFiles' | 'riskOfFile'> = Awaited<ReturnType<FittedModel[Method]>>;
export type Status = Pick<FittedModel['status'], 'assets' | 'version' | 'asOf' | 'period'>;
export type UpdateReply = Reply<'observeFiles'> & { refitted?: true };

/** A new history for a model. */
export interface RefitData {
  files: NamedFile[];
  reading: ReadOptions;
  select: Fields;
}

export interface KeptModel {
  status(): Promise<Status>;
  ask<Method extends Asked>(method: Method, request: Fields): Promise<Reply<Method>>;
  /** The same for a call that changes the model. */
  change<Method extends Asked>(method: Method, request: Fields): Promise<Reply<Method>>;
  update(files: NamedFile[], options: Fields, key?: string): Promise<UpdateReply>;
  refit(
    options: Fields,
    onProgress: (fraction: number) => void,
    data?: RefitData,
  ): Promise<FitResult | CompactFitResult>;
  riskOfFile(book: Uint8Array, options: Fields): Promise<Reply<'riskOfFile'>>;
}

/** A server refits in the background. Here the update waits for it, and keeps its rows if the refit fails. */
async function refitIfDue(model: FittedModel, update: UpdateReply, form: unknown): Promise<UpdateReply> {
  const { status, settings } = model;
  if (update.dryRun || update.applied === 0 || refitsDue(status, settings.refitEvery ?? Infinity) === 0) return update;
  try {
    const { warnings } = await model.refit({ window: status.window, form: 'volatility' });
    const forecast = { ...model.forecast({ form: form as 'dense' }), warnings: undefined };
    return {
      ...update,
      version: model.status.version,
      forecast,
      refitted: true,
      warnings: [...update.warnings.filter(({ code }) => code !== 'refit-advised'), ...warnings],
    };
  } catch (error) {
    if (!(error instanceof CovariaError)) throw error;
    const message = `The rows were applied, but the refit failed, so the old parameters stay: ${error.message}`;
    return { ...update, warnings: [...update.warnings, { code: 'refit-failed', message }] };
  }
}

const invoke = <Result>(owner: object, method: string, ...given: unknown[]): Result =>
  Reflect.apply(Reflect.get(owner, method), owner, given) as Result;

function inFile(path: string): KeptModel {
  let loaded: Promise<FittedModel> | undefined;
  const model = (): Promise<FittedModel> => (loaded ??= loadModel(path));
  return {
    status: async () => (await model()).status,
    ask: async (method, request) => invoke<never>(await model(), method, request),
    change: (method, request) => changeModel(path, (own) => invoke<never>(own, method, request)),
    update: (files, options, key) =>
      changeModel(path, async (own) => refitIfDue(own, await own.observeFiles(files, options, key), options.form)),
    async refit(options, _, given) {
      const data = given && (await readFiles(given.files, given.reading));
      return changeModel(path, (own) => own.refit({ ...options, data, select: given?.select }));
    },
    riskOfFile: async (book, options) => (await model()).riskOfFile(book, options),
  };
}

function onServer(id: string, { url, apiKey }: ServerFlags): KeptModel {
  const client = new CovariaClient({ url, apiKey });
  const ask: KeptModel['ask'] = (method, request) => invoke(client, method, id, request);
  return {
    status: () => client.model(id),
    ask,
    change: ask,
    update: (files, options, idempotencyKey) => client.observeFiles(id, asParts(files), options, { idempotencyKey }),
    async refit(options, onProgress, given) {
      const data = given && {
        ...given.select,
        datasetId: (await client.upload(asParts(given.files), given.reading)).id,
      };
      return client.run({ ...options, type: 'refit', modelId: id, data }, watching(onProgress)) as Promise<FitResult>;
    },
    riskOfFile: (book, options) => client.riskOfFile(id, book, options),
  };
}

export async function openKept(name: string, flags: ModelFlags): Promise<KeptModel> {
  if (!flags.url) requireApart(name, flags.output);
  await requireWritable(flags.output);
  return flags.url ? onServer(name, flags) : inFile(name);
}
