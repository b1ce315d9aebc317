// Work of the API that grows with the data. Small cases run in place, and the rest on the API's threads.
import { decode, isFactored, type Encoded } from '../core/encoding.js';
import type { Warning } from '../core/errors.js';
import { jsonPieces, toPlain } from '../core/plain.js';
import { returnsOf, type Dataset } from '../ingest/dataset.js';
import { readEvents, type EventFileOptions } from '../ingest/events.js';
import { joinDatasets } from '../ingest/join.js';
import type { JoinOptions, ReadOptions } from '../ingest/options.js';
import { readFiles, type NamedFile } from '../ingest/read.js';
import { withLimits } from '../ingest/report.js';
import { spansOf } from '../ingest/spans.js';
import { writePanel } from '../ingest/write.js';
import { encodeDataset, type DatasetFields } from '../jobs/products.js';
import { readSubmission, type Submission } from '../jobs/submission.js';
import { readRiskFile } from '../book/file.js';
import type { RiskInput } from '../book/request.js';
import { readUpdate, type FileUpdate } from '../live/update/file.js';
import { TABLES, type TableName } from '../calls/tables.js';
import type { Observations } from '../live/update/observe.js';
import { serveHandlers } from '../threads/host.js';
import type { ArrowFormat } from './format.js';

/** The JSON of a larger value may not fit in one string. */
const ONE_STRING_BYTES = 2 ** 25;
/** What a positions file of 4 MB may unpack to. */
const BOOK_LIMITS = { bytes: 2 ** 25, fileLines: 250_000, fileCells: 4_000_000 };

function toJson(value: unknown, storedBytes: number): Uint8Array {
  if (storedBytes <= ONE_STRING_BYTES) return new TextEncoder().encode(JSON.stringify(toPlain(value)));
  return Buffer.concat(Array.from(jsonPieces(value), (piece) => Buffer.from(piece)));
}

/** Only an answer that has a place for warnings takes them. */
function withNotices(answer: object, notices: Warning[] = []): object {
  const { warnings } = answer as { warnings?: Warning[] };
  return warnings && notices.length > 0 ? { ...answer, warnings: [...warnings, ...notices] } : answer;
}

interface ArrowOrder {
  table: TableName;
  bytes: Encoded<unknown>;
  format: ArrowFormat;
  request?: object;
}

export const handlers = {
  upload: async ({ files, options }: { files: NamedFile[]; options: ReadOptions }): Promise<DatasetFields> =>
    encodeDataset(await readFiles(files, options)),
  positions: (file: { bytes: Uint8Array; assets: string[]; options: object }): Promise<RiskInput> =>
    withLimits(BOOK_LIMITS, () => readRiskFile(file.bytes, file.assets, file.options)),
  events: ({ bytes, options }: { bytes: Uint8Array; options: EventFileOptions }): ReturnType<typeof readEvents> =>
    withLimits(BOOK_LIMITS, () => readEvents(bytes, options)),
  update: ({ files, options }: { files: NamedFile[]; options: FileUpdate }): Promise<Observations> =>
    readUpdate(files, options),
  join: ({ bytes, options }: { bytes: Encoded<Dataset>[]; options: JoinOptions }): DatasetFields =>
    encodeDataset(joinDatasets(bytes.map(decode), options)),
  submission: ({ bytes }: { bytes: Uint8Array }): Submission => readSubmission(bytes),
  /** A stored value as JSON, with `beside` merged into it and `notices` after its warnings. A string is sent as it is. */
  render({ bytes, beside, notices }: { bytes: Encoded<unknown>; beside?: object; notices?: Warning[] }): Uint8Array {
    const value = decode(bytes);
    return typeof value === 'string'
      ? new TextEncoder().encode(value)
      : toJson(withNotices({ ...beside, ...(value as object) }, notices), isFactored(bytes) ? Infinity : bytes.length);
  },
  renderReturns: ({ bytes, format }: { bytes: Encoded<Dataset>; format: 'json' | 'csv' }): Uint8Array =>
    writePanel(returnsOf(decode(bytes)), format),
  /** `bytes` holds a dataset for the table `returns`, and else the answer to `request`. */
  async renderArrow({ table, bytes, format, request = {} }: ArrowOrder): Promise<Uint8Array> {
    const { toArrow } = await import('../core/arrow.js');
    const value = table === 'returns' ? returnsOf(decode(bytes as Encoded<Dataset>)) : decode(bytes);
    return toArrow(TABLES[table](value as never, request), format === 'arrow' ? 'file' : 'stream');
  },
  renderSpans: ({ bytes }: { bytes: Encoded<Dataset> }): Uint8Array => toJson(spansOf(decode(bytes)), 0),
};

export type ApiHandlers = typeof handlers;
export default serveHandlers(handlers);
