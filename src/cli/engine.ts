// Where the work is done: in this process, or on a server.
import { basename } from 'node:path';
import { CovariaClient, type Job, type RunOptions } from '../client/index.js';
import type { DatasetSummary, NamedFile, ReadOptions } from '../index.js';
import type { Fields, ServerFlags } from './arguments.js';
import { saveModel } from './model-file.js';

export interface Loaded {
  summary: DatasetSummary;
  /** Runs a job on the data, and gives the API's result. */
  run(
    type: 'fit' | 'backtest',
    select: Fields,
    options: Fields,
    onProgress: (fraction: number) => void,
  ): Promise<unknown>;
}

async function loadHere(files: NamedFile[], options: ReadOptions, save?: string): Promise<Loaded> {
  const { backtest, describeDataset, fit, readFiles } = await import('../index.js');
  const dataset = await readFiles(files, options);
  return {
    summary: describeDataset(dataset),
    async run(type, select, fields, onProgress) {
      const given = { ...fields, select, onProgress };
      if (type === 'backtest') return backtest(dataset, given as never);
      const model = await fit(dataset, given);
      Object.assign(model.settings, { label: fields.label, refitEvery: fields.refitEvery });
      if (save) await saveModel(save, model);
      return model.result;
    },
  };
}

export const asParts = (files: NamedFile[]): File[] =>
  files.map(({ bytes, name }) => new File([bytes as Uint8Array<ArrayBuffer>], basename(name ?? '-')));

/** For a job on a server. The first Ctrl-C cancels it, and a second ends the program at once. */
export function watching(onProgress: (fraction: number) => void): RunOptions {
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  return { signal: interrupt.signal, onProgress: ({ progress }) => onProgress(progress) };
}

async function loadThere(files: NamedFile[], options: ReadOptions, { url, apiKey }: ServerFlags): Promise<Loaded> {
  const client = new CovariaClient({ url, apiKey });
  const summary = await client.upload(asParts(files), options);
  return {
    summary,
    async run(type, select, { series, ...fields }, onProgress) {
      const request = { ...fields, type, data: { ...select, datasetId: summary.id } } as never;
      let id = '';
      const follow = (job: Job): void => {
        id = job.id;
        onProgress(job.progress);
      };
      const result: object = await client.run(request, { ...watching(onProgress), onProgress: follow });
      return series ? { ...result, series: await client.series(id) } : result;
    },
  };
}

export function loadData(
  files: NamedFile[],
  options: ReadOptions,
  flags: ServerFlags & { save?: string },
): Promise<Loaded> {
  return flags.url ? loadThere(files, options, flags) : loadHere(files, options, flags.save);
}
