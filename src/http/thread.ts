// Work of the API that grows with the data. Small cases run in place, and the rest on the API's threads.
import { decode, type Encoded } from '../core/encoding.js';
import { toPlain } from '../core/plain.js';
import { returnsOf, type Dataset } from '../ingest/dataset.js';
import type { ReadOptions } from '../ingest/options.js';
import { readDataset } from '../ingest/read.js';
import { encodeDataset, type DatasetFields } from '../jobs/products.js';
import { readSubmission, type Submission } from '../jobs/submission.js';
import { serveHandlers } from '../threads/host.js';

const toJson = (value: unknown): Uint8Array => new TextEncoder().encode(JSON.stringify(toPlain(value)));

export const handlers = {
  upload: async ({ bytes, options }: { bytes: Uint8Array; options: ReadOptions }): Promise<DatasetFields> =>
    encodeDataset(await readDataset(bytes, options)),
  submission: ({ bytes }: { bytes: Uint8Array }): Submission => readSubmission(bytes),
  /** A stored value as JSON, with `beside` merged into it. A string is sent as it is. */
  render({ bytes, beside }: { bytes: Encoded<unknown>; beside?: object }): Uint8Array {
    const value = decode(bytes);
    return typeof value === 'string' ? new TextEncoder().encode(value) : toJson({ ...beside, ...(value as object) });
  },
  renderReturns: ({ bytes }: { bytes: Encoded<Dataset> }): Uint8Array => toJson(returnsOf(decode(bytes))),
};

export type ApiHandlers = typeof handlers;
export default serveHandlers(handlers);
