// Where the work is done: in this process, or on a server.
import { basename } from 'node:path';
import { CovariaClient } from '../client/index.js';
import type { DatasetSummary, NamedFile, ReadOptions } from '../index.js';
import type { Fields, ServerFlags } from './arguments.js';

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

async function loadHere(files: NamedFile[], options: ReadOptions): Promise<Loaded> {
  const { backtest, describeDataset, fit, readFiles } = await import('../index.js');
  const dataset = await readFiles(files, options);
  return {
    summary: describeDataset(dataset),
    async run(type, select, fields, onProgress) {
      const given = { ...fields, select, onProgress };
      return type === 'fit' ? (await fit(dataset, given)).result : backtest(dataset, given as never);
    },
  };
}

async function loadThere(files: NamedFile[], options: ReadOptions, { url, apiKey }: ServerFlags): Promise<Loaded> {
  const client = new CovariaClient({ url, apiKey });
  const summary = await client.upload(
    files.map(({ bytes, name }) => new File([bytes as Uint8Array<ArrayBuffer>], basename(name ?? '-'))),
    options,
  );
  return {
    summary,
    run(type, select, fields, onProgress) {
      // The first Ctrl-C cancels the job, and a second ends the program at once.
      const interrupt = new AbortController();
      process.once('SIGINT', () => interrupt.abort());
      const request = { ...fields, type, data: { ...select, datasetId: summary.id } };
      return client.run(request as never, {
        signal: interrupt.signal,
        onProgress: ({ progress }) => onProgress(progress),
      });
    },
  };
}

export function loadData(files: NamedFile[], options: ReadOptions, server: ServerFlags): Promise<Loaded> {
  return server.url ? loadThere(files, options, server) : loadHere(files, options);
}
