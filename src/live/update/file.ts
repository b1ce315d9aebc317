// A file as an update.
import { z } from 'zod';
import { joinTexts, naming, option, type Advised } from '../../core/advice.js';
import { amended, codedError, CovariaError, listNames } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { rowLabel, type Panel } from '../../core/panel.js';
import { validate } from '../../core/validate.js';
import { readOptionsSchema } from '../../ingest/options.js';
import { readRows, type NamedFile } from '../../ingest/read.js';
import { rowView } from '../../numerics/matrix.js';
import { presentIn, range } from '../../numerics/vector.js';
import { observationsSchema, type Observations } from './schemas.js';

/** In a query, a list of objects is JSON text. */
const orJson = <List extends z.ZodType>(list: List): z.ZodType<z.output<List>, z.input<List> | string> =>
  z.preprocess((given) => (typeof given === 'string' ? parseJson(Buffer.from(given)) : given), list) as never;

const { actions, confirm } = observationsSchema.shape;
const rulesSchema = observationsSchema
  .omit({ assets: true, dates: true, values: true })
  .extend({ actions: orJson(actions).optional(), confirm: orJson(confirm).optional() });
export const readingSchema = readOptionsSchema.omit({
  returns: true,
  differences: true,
  maxGap: true,
  label: true,
  missing: true,
});

export const fileUpdateSchema = z.strictObject({
  ...readingSchema.shape,
  ...rulesSchema.shape,
  missingValues: readOptionsSchema.shape.missing,
});
export type FileUpdate = z.input<typeof fileUpdateSchema>;

/** The reader's `missing` is called `missingValues` here, since `missing` is the update's rule. */
function withOwnOption({ message, advice = [] }: Advised): Advised {
  const parts = advice.flatMap(({ option: name, values = [], start, end }, k) => [
    message.slice(advice[k - 1]?.end ?? 0, start),
    name === 'missing' ? option('missingValues', ...values) : naming(name, values, message.slice(start, end)),
  ]);
  return joinTexts([...parts, message.slice(advice.at(-1)?.end ?? 0)], '');
}

/** Files for different days each have a column for the same asset. */
function mergedRows({ assets: names, dates, values }: Panel): { assets: string[]; values: Float64Array[] } {
  const assets = [...new Set(names)];
  const rows = range(values.rows).map((t) => rowView(values, t));
  if (assets.length === names.length) return { assets, values: rows };
  const positions = new Map(assets.map((name, j) => [name, j]));
  const merged = rows.map((given, t) => {
    const row = new Float64Array(assets.length).fill(NaN);
    for (const k of presentIn(given)) {
      const j = positions.get(names[k]) as number;
      if (Number.isNaN(row[j]) || row[j] === given[k]) row[j] = given[k];
      else {
        const detail = `The files give ${listNames([names[k]])} both ${row[j]} and ${given[k]} at ${rowLabel(dates, t)}. Send them one after the other.`;
        throw codedError('duplicate-date', detail, { assets: [names[k]] });
      }
    }
    return row;
  });
  return { assets, values: merged };
}

/** The files are read as an upload's are. */
export async function readUpdate(files: readonly NamedFile[], given: FileUpdate): Promise<Observations> {
  const { missingValues, ...options } = validate(fileUpdateSchema, given);
  const only = (shape: object): object => Object.fromEntries(Object.entries(options).filter(([key]) => key in shape));
  const table = await readRows(files, { ...only(readingSchema.shape), missing: missingValues }).catch(
    (error: unknown) => {
      throw error instanceof CovariaError ? amended(error, withOwnOption) : error;
    },
  );
  const warnings = table.warnings.map((own) => ({ ...own, ...withOwnOption(own) }));
  const file = { warnings, adjusted: table.adjusted };
  return { ...validate(rulesSchema, only(rulesSchema.shape)), ...mergedRows(table), dates: table.dates, file };
}
