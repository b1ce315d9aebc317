// Adding and retiring assets without a refit.
import { z } from 'zod';
import { field, say, type Text } from '../core/advice.js';
import { codedError, listNames } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { shortHistoryWarnings } from '../estimators/contract/short-history.js';
import { refuseRepeatedNames } from '../ingest/build.js';
import { assetNameSchema, LIMITS } from '../ingest/options.js';
import { requireWithin } from '../ingest/report.js';
import { locateAssets } from '../ingest/by-name.js';
import { answerShape, type ChangeOutcome, type LiveChange, type Latest } from './call.js';
import { takeIn } from './intake.js';
import type { UniverseChange } from './journal/entries.js';
import type { Lookup } from './journal/reading.js';
import type { LiveModel } from './model.js';
import { openModel, widthOf } from './open.js';

/** A model that holds a matrix may grow to this many assets. */
const MOST_DENSE = 1000;

const names = z.array(assetNameSchema).max(LIMITS.assets).optional();

export const universeRequestSchema = z
  .strictObject({
    add: names.describe('Assets that join without history. They come after the others.'),
    retire: names.describe('Assets that leave.'),
  })
  .meta({ id: 'UniverseRequest', description: 'A change of a model’s assets. Sent again, it changes nothing.' });
type Input = z.output<typeof universeRequestSchema>;

export const universeSchema = z
  .strictObject({
    ...answerShape,
    assets: z.array(z.string()),
    added: z.array(z.string()),
    retired: z.array(z.string()),
    warnings: warningsSchema,
  })
  .meta({ id: 'Universe', description: 'A model’s assets after a change.' });

/** The step that gives a model these assets, at the place of its next version. */
export function universeStep({ snapshot, version }: LiveModel, after: string[]): UniverseChange {
  const model = openModel(snapshot);
  const refit = (reason: string, advice: Text): never => {
    throw codedError('refit-needed', say`${reason}, so this change of its assets needs a refit. ${advice}`);
  };
  if (!takesGaps(model.estimator))
    refit(
      `This ${snapshot.name} model needs complete rows`,
      model.estimator.predecessor
        ? 'Refit it once, and it takes gaps.'
        : say`Fit it to data with those assets, under the same ${field('alias')}.`,
    );
  requireWithin('assets', after.length);
  if (after.length === 0) throw codedError('too-few-assets', 'A model must keep at least one asset.');
  if (after.length > MOST_DENSE && widthOf(model).factors === undefined)
    refit(
      `This model holds a matrix, which may grow to ${MOST_DENSE} assets`,
      say`Fit dynamic-factor under the same ${field('alias')}.`,
    );
  return { place: version + 1, before: snapshot.assets, after };
}

// eslint-disable-next-line require-yield -- it reads nothing more, but every change is a Reading
function* change({ live, own }: Latest, { add = [], retire = [] }: Input): Lookup<ChangeOutcome> {
  refuseRepeatedNames([...add, ...retire]);
  const before = live.snapshot.assets;
  const [present, gone] = [new Set(before), new Set(live.retired)];
  const added = add.filter((name) => !present.has(name));
  const retired = retire.filter((name) => !gone.has(name));
  const leaving = new Set(locateAssets(retired, before));
  const { version, asOf } = live;
  if (added.length + retired.length === 0)
    return { reply: { version, asOf, assets: before, added, retired, warnings: [] } };

  const assets = [...before.filter((_, j) => !leaving.has(j)), ...added];
  const step = universeStep(live, assets);
  const next = own();
  takeIn(next, step);
  openModel(next.snapshot).forecast();
  const warnings = shortHistoryWarnings(next.snapshot, next.rows, locateAssets(added, assets));
  if (added.length > 0 && live.lastPrices)
    warnings.push({
      code: 'no-last-price',
      message: `The first price of ${listNames(added)} will give no return.`,
      assets: added,
    });
  return {
    reply: { version: version + 1, asOf, assets, added, retired, warnings },
    changed: { live: next, entry: { revised: [], steps: [step] }, change: { type: 'universe', added, retired } },
  };
}

export const universeCall: LiveChange<Input> = {
  name: 'universe',
  route: {
    method: 'POST',
    path: 'universe',
    operationId: 'changeUniverse',
    summary: 'Add and retire a model’s assets',
  },
  request: universeRequestSchema,
  reply: universeSchema,
  isSlow: () => true,
  change,
};
