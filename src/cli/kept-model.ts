// A model that is kept in a file, or on a server. Both answer as the API does.
import { CovariaClient } from '../client/index.js';
import { CovariaError } from '../core/errors.js';
import type { CompactFitResult, FitResult, FittedModel, NamedFile } from '../index.js';
import type { Fields, ServerFlags } from './arguments.js';
import { asParts, runThere } from './engine.js';
import { changeModel, loadModel } from './model-file.js';

export type Reply<Method extends 'observeFiles' | 'changeUniverse' | 'journal' | 'portfolio' | 'riskOfFile'> = Awaited<
  ReturnType<FittedModel[Method]>
>;
export type Status = Pick<FittedModel['status'], 'assets' | 'version' | 'asOf' | 'period'>;
export type Update = Reply<'observeFiles'> & { refitted?: true };
export type ModelForecast = ReturnType<FittedModel['forecast']>;

export interface KeptModel {
  status(): Promise<Status>;
  update(files: NamedFile[], options: Fields, key?: string): Promise<Update>;
  changeUniverse(request: Fields): Promise<Reply<'changeUniverse'>>;
  refit(options: Fields, onProgress: (fraction: number) => void): Promise<FitResult | CompactFitResult>;
  journal(query: Fields): Promise<Reply<'journal'>>;
  forecast(query: Fields): Promise<ModelForecast>;
  portfolio(request: Fields): Promise<Reply<'portfolio'>>;
  risk(book: Uint8Array, options: Fields): Promise<Reply<'riskOfFile'>>;
}

/** A server refits in the background. Here the update waits for it, and keeps its rows if the refit fails. */
async function refitIfDue(model: FittedModel, update: Update, form: unknown): Promise<Update> {
  const { rows, fittedRows, window } = model.status;
  if (update.dryRun || update.applied === 0 || rows - fittedRows < (model.settings.refitEvery ?? Infinity))
    return update;
  try {
    const { warnings } = await model.refit({ window, form: 'volatility' });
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

function inFile(path: string): KeptModel {
  let loaded: Promise<FittedModel> | undefined;
  const model = (): Promise<FittedModel> => (loaded ??= loadModel(path));
  return {
    status: async () => (await model()).status,
    update: (files, options, key) =>
      changeModel(path, async (own) => refitIfDue(own, await own.observeFiles(files, options, key), options.form)),
    changeUniverse: (request) => changeModel(path, (own) => own.changeUniverse(request)),
    refit: (options) => changeModel(path, (own) => own.refit(options)),
    journal: async (query) => (await model()).journal(query),
    forecast: async (query) => (await model()).forecast(query),
    portfolio: async (request) => (await model()).portfolio(request),
    risk: async (book, options) => (await model()).riskOfFile(book, options),
  };
}

function onServer(id: string, { url, apiKey }: ServerFlags): KeptModel {
  const client = new CovariaClient({ url, apiKey });
  return {
    status: () => client.model(id),
    update: (files, options, idempotencyKey) => client.observeFiles(id, asParts(files), options, { idempotencyKey }),
    changeUniverse: (request) => client.changeUniverse(id, request),
    refit: (options, onProgress) =>
      runThere(client, { ...options, type: 'refit', modelId: id }, onProgress) as Promise<FitResult>,
    journal: (query) => client.journal(id, query),
    forecast: (query) => client.forecast(id, query),
    portfolio: (request) => client.portfolio(id, request),
    risk: (book, options) => client.riskOfFile(id, book, options),
  };
}

export const keptModel = (name: string, server: ServerFlags): KeptModel =>
  server.url ? onServer(name, server) : inFile(name);
