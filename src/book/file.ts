// A positions file as a question about risk.
import { codedError } from '../core/errors.js';
import { validate } from '../core/validate.js';
import { holdingsOptionsSchema } from '../ingest/holdings/options.js';
import { riskRequestSchema, type RiskInput } from './request.js';

/** `given` holds the reader's options beside the fields of a risk request. Its `groups` replace the file's. */
export async function readRiskFile(bytes: Uint8Array, assets: readonly string[], given: object): Promise<RiskInput> {
  const fields = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = Object.fromEntries(fields.filter(([key]) => Object.hasOwn(holdingsOptionsSchema.shape, key)));
  const question = Object.fromEntries(fields.filter(([key]) => !Object.hasOwn(options, key)));
  if (['weights', 'positions', 'holdings'].some((book) => book in question))
    throw codedError('invalid-request', 'Send a file, or weights or positions or holdings, and not both.');
  const request = validate(riskRequestSchema, { ...question, holdings: [] });
  const { readHoldings } = await import('../ingest/holdings/read.js');
  const file = await readHoldings(bytes, assets, { ...options, baseCurrency: request.baseCurrency });
  return { ...request, holdings: file.book.holdings, baseCurrency: file.baseCurrency, file };
}
