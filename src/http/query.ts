// In a query everything arrives as text. These read it as the fields of a call's request.
import { z } from 'zod';
import { listNames, warningsWhere, type Warning } from '../core/errors.js';
import { badOption, quote } from '../ingest/report.js';

const bare = (field: z.ZodType): z.ZodType =>
  field instanceof z.ZodOptional || field instanceof z.ZodDefault ? bare(field.unwrap() as z.ZodType) : field;

/** Text that does not fit stays text, for the schema to refuse. */
function fromText(field: z.ZodType, text: unknown): unknown {
  if (typeof text !== 'string') return text;
  const { type } = bare(field).def;
  if (type === 'array') return [text];
  if (type === 'boolean') return text === 'true' ? true : text === 'false' ? false : text;
  return type === 'number' && /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : text;
}

function queryField(field: z.ZodType): z.ZodType {
  const inner = bare(field);
  const read: z.ZodType = inner instanceof z.ZodEnum ? inner : z.preprocess((text) => fromText(field, text), inner);
  const whole = field instanceof z.ZodDefault ? read.default(field.def.defaultValue) : read.optional();
  return field.description ? whole.describe(field.description) : whole;
}

export function queryShape(shape: z.ZodRawShape): Record<string, z.ZodType> {
  return Object.fromEntries(Object.entries(shape).map(([key, field]) => [key, queryField(field as z.ZodType)]));
}

/** A JSON body with the fields that the query gives beside it. What is no field of the request is warned of. */
export function withQuery(body: unknown, query: object, { shape }: z.ZodObject): { sent: unknown; remarks: Warning[] } {
  const given = Object.entries(query);
  if (given.length === 0 || typeof body !== 'object' || body === null || Array.isArray(body))
    return { sent: body, remarks: [] };
  const fields = given
    .filter(([key]) => Object.hasOwn(shape, key))
    .map(([key, text]): [string, unknown] => [key, fromText(shape[key], text)]);
  for (const [key, value] of fields)
    if (JSON.stringify(Reflect.get(body, key) ?? value) !== JSON.stringify(value))
      badOption(`${quote(key)} is given twice, with different values.`);
  const ignored = Object.keys(query).filter((key) => !Object.hasOwn(shape, key));
  const message = `The query’s ${listNames(ignored)} was ignored: it is no field of this JSON request.`;
  return {
    sent: { ...body, ...Object.fromEntries(fields) },
    remarks: warningsWhere([[ignored.length > 0, 'ignored-option', message]]),
  };
}
