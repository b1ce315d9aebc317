// The choice between JSON, CSV and Arrow.
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';

export const MEDIA_TYPES = {
  json: 'application/json',
  csv: 'text/csv',
  arrow: 'application/vnd.apache.arrow.file',
  'arrow-stream': 'application/vnd.apache.arrow.stream',
} as const;
export type Format = keyof typeof MEDIA_TYPES;
export type ArrowFormat = Exclude<Format, 'json' | 'csv'>;

export const FORMATS = Object.keys(MEDIA_TYPES) as Format[];

export const isArrow = (format: Format): format is ArrowFormat => format.startsWith('arrow');

export const contentTypeOf = (format: Format): string =>
  MEDIA_TYPES[format] + (isArrow(format) ? '' : '; charset=utf-8');

export function formatQuery(offered: Format[] = FORMATS): z.ZodOptional<z.ZodType<Format, Format>> {
  return z
    .enum(offered)
    .optional()
    .describe('The default is json, unless the Accept header starts with another’s type.');
}

export function formatOf({ headers, query }: FastifyRequest, offered: Format[] = FORMATS): Format {
  const [first] = (headers.accept ?? '').toLowerCase().split(/[,;]/);
  return (
    (query as { format?: Format }).format ?? offered.find((format) => MEDIA_TYPES[format] === first.trim()) ?? 'json'
  );
}
