// A positions file as a question about risk.
import { codedError } from '../core/errors.js';
import { validate } from '../core/validate.js';
import { holdingsOptionsSchema, type HoldingsOptions } from '../ingest/holdings/options.js';
import { readHoldings } from '../ingest/holdings/read.js';
import { riskRequestSchema, type RiskInput } from './request.js';

/** `given` holds the reader's options beside the fields of a risk request. Its `groups` replace the file's. */
export async function readRiskFile(bytes: Uint8Array, assets: readonly string[], given: object): Promise<RiskInput> {
  const fields = Object.entries(given).filter(([, value]) => value !== undefined);
  const options = Object.fromEntries(fields.filter(([key]) => Object.hasOwn(holdingsOptionsSchema.shape, key)));
  const question = Object.fromEntries(fields.filter(([key]) => !Object.hasOwn(options, key)));
  if ('weights' in question || 'positions' in question)
    throw codedError('invalid-request', 'Send a file, or weights or positions, and not both.');
  const file = await readHoldings(bytes, assets, options as HoldingsOptions);
  const { kind, amounts } = file.book;
  if (amounts.some(({ amount }) => Number.isNaN(amount)))
    throw codedError('unreadable-file', 'The file has quantities without prices. Add a column of market values.');
  const groups = amounts.flatMap(({ asset, group }) => (group ? [[asset, group]] : []));
  const request = validate(riskRequestSchema, {
    ...(groups.length > 0 && { groups: Object.fromEntries(groups) }),
    ...question,
    [kind]: Object.fromEntries(amounts.map(({ asset, amount }) => [asset, amount])),
  });
  return { ...request, file };
}
