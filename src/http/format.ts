// The choice between JSON and CSV.
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';

export const CSV = 'text/csv';

export const formatQuery = z
  .enum(['json', 'csv'])
  .optional()
  .describe('The default is json, or csv if the Accept header starts with text/csv.');

export function wantsCsv({ headers }: FastifyRequest, format: 'json' | 'csv' | undefined): boolean {
  return format ? format === 'csv' : /^\s*text\/csv\b/i.test(headers.accept ?? '');
}
