// A file as an update.
import { z } from 'zod';
import { validate } from '../../core/validate.js';
import { readOptionsSchema } from '../../ingest/options.js';
import { readRows, type NamedFile } from '../../ingest/read.js';
import { rowView } from '../../numerics/matrix.js';
import { range } from '../../numerics/vector.js';
import { observationsSchema, type Observations } from './observe.js';

const rulesSchema = observationsSchema.omit({ assets: true, dates: true, values: true });
export const readingSchema = readOptionsSchema.omit({ returns: true, maxGap: true, label: true, missing: true });

export const fileUpdateSchema = z.strictObject({
  ...readingSchema.shape,
  ...rulesSchema.shape,
  missingValues: readOptionsSchema.shape.missing,
});
export type FileUpdate = z.input<typeof fileUpdateSchema>;

/** The files are read as an upload's are. Since `missing` is the update's rule, `missingValues` holds the spellings. */
export async function readUpdate(files: readonly NamedFile[], given: FileUpdate): Promise<Observations> {
  const { missingValues, ...options } = validate(fileUpdateSchema, given);
  const only = (shape: object): object => Object.fromEntries(Object.entries(options).filter(([key]) => key in shape));
  const { assets, dates, values, warnings } = await readRows(files, {
    ...only(readingSchema.shape),
    missing: missingValues,
  });
  const rows = range(values.rows).map((t) => rowView(values, t));
  return { ...validate(rulesSchema, only(rulesSchema.shape)), assets, dates, values: rows, file: { warnings } };
}
