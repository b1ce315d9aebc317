// All that looks wrong in a model's rows, of which its warnings name only a few.
import { z } from 'zod';
import { toCsv } from '../core/csv.js';
import { answerShape, type LiveCall, type LiveOutcome } from '../live/call.js';
import { pastShape } from '../live/journal/past.js';
import type { LiveModel } from '../live/model.js';
import { stoppedAssets } from '../live/stopped.js';
import { weighingSuspects } from '../live/suspects.js';

export const suspectsRequestSchema = z.strictObject({ version: pastShape.version });
type Input = z.output<typeof suspectsRequestSchema> & { csv?: boolean };

const suspectSchema = z
  .strictObject({
    code: z.string().describe('The warning that it drew.'),
    asset: z.string().optional().describe('Absent if the whole row is suspect.'),
    date: z.string().describe('Of its first row, or that row’s number.'),
    lastDate: z.string(),
    value: z.number().optional().describe('The return, if one alone is in doubt.'),
    confirmed: z.boolean(),
  })
  .meta({ id: 'Suspect', description: 'A value, a row or a stretch of rows that looked wrong.' });

const stoppedSchema = z
  .strictObject({
    asset: z.string(),
    stuck: z.boolean().describe('Whether it still has values, which do not move.'),
    rows: z.int().describe('The rows since it last traded.'),
    since: z.string().nullable(),
  })
  .meta({ id: 'StoppedAsset', description: 'An asset that has stopped trading.' });

export const suspectsSchema = z
  .strictObject({
    ...answerShape,
    suspects: z.array(suspectSchema).describe('Newest first.'),
    stopped: z.array(stoppedSchema),
  })
  .meta({ id: 'Suspects', description: 'The suspect values that still weigh on a model, and its stopped assets.' });

function run(live: LiveModel, { csv }: Input): LiveOutcome {
  const suspects = weighingSuspects(live).map(({ code, asset, from, to, value, confirmed = false }) => {
    return { code, asset, date: from, lastDate: to, value, confirmed };
  });
  const stopped = stoppedAssets(live).map(({ asset, stuck, rows, since }) => ({ asset, stuck, rows, since }));
  const reply = { version: live.version, asOf: live.asOf, suspects, stopped };
  return { reply: csv ? suspectsCsv(reply) : reply };
}

export function suspectsCsv({ asOf, suspects, stopped }: Omit<z.output<typeof suspectsSchema>, 'modelId'>): string {
  return toCsv([
    ['code', 'asset', 'date', 'lastDate', 'value', 'confirmed'],
    ...suspects.map((one) => [
      one.code,
      one.asset ?? null,
      one.date,
      one.lastDate,
      one.value ?? null,
      String(one.confirmed),
    ]),
    ...stopped.map(({ asset, since }) => ['stopped-trading', asset, since, asOf, null, 'false']),
  ]);
}

export const suspectsCall: LiveCall<Input> = {
  name: 'suspects',
  route: { method: 'GET', path: 'suspects', operationId: 'getSuspects', summary: 'List a model’s suspect values' },
  request: suspectsRequestSchema,
  reply: suspectsSchema,
  run,
};
