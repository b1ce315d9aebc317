// Adding, retiring and renaming assets without a refit.
import { z } from 'zod';
import { field, say, type Text } from '../core/advice.js';
import { codedError, listNames, warning } from '../core/errors.js';
import { warningsSchema } from '../core/problem.js';
import { takesGaps } from '../estimators/contract/estimator.js';
import { shortHistoryWarnings } from '../estimators/contract/short-history.js';
import { refuseRepeatedNames } from '../ingest/build.js';
import { differencesAmong } from '../ingest/dataset.js';
import { assetNameSchema, LIMITS } from '../ingest/options.js';
import { badOption, requireWithin } from '../ingest/report.js';
import { locateAssets, namesByNameSchema, type ByName } from '../ingest/by-name.js';
import { answerShape, type ChangeOutcome, type LiveChange, type Latest } from './call.js';
import { takeIn } from './intake.js';
import { renamedSchema } from './journal/entries.js';
import { readSteps } from './journal/history.js';
import type { Lookup } from './journal/reading.js';
import { checkpointOf, fitField, type Changed } from './journal/record.js';
import type { UniverseChange } from './journal/steps.js';
import { typesOf, type LiveModel } from './model.js';
import { copyLive, openModel, widthOf } from './open.js';
import { fitAgain } from './refit.js';

/** A model that holds a matrix may grow to this many assets. */
const MOST_DENSE = 1000;

const names = z.array(assetNameSchema).max(LIMITS.assets).optional();

export const universeRequestSchema = z
  .strictObject({
    add: names.describe('Assets that join, after the others. Only one that was retired has a history.'),
    retire: names.describe('Assets that leave.'),
    rename: namesByNameSchema.optional().describe('New names by old ones. The assets keep all that they have.'),
    like: namesByNameSchema.optional().describe('Assets that join, each with the peer whose risk it starts from.'),
    differences: names.describe('Series that join as differences, such as yields, in a model that has some.'),
    dryRun: z.boolean().optional().describe('Answer as if the change were made, and change nothing.'),
  })
  .meta({ id: 'UniverseRequest', description: 'A change of a model’s assets. Sent again, it changes nothing.' });
type Input = z.output<typeof universeRequestSchema>;

export const universeSchema = z
  .strictObject({
    ...answerShape,
    assets: z.array(z.string()),
    added: z.array(z.string()),
    retired: z.array(z.string()),
    renamed: renamedSchema,
    dryRun: z.literal(true).optional().describe('Present if nothing was stored.'),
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
        : say`Refit it with those assets in ${field('data')}.`,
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

/** The renames that are still to be made. */
function newNames({ snapshot: { assets }, renamed = [] }: LiveModel, rename: ByName<string>): [string, string][] {
  const present = new Set(assets);
  const done = new Set(renamed.map((pair) => JSON.stringify(pair)));
  const open = rename.filter(([from, to]) => present.has(from) || !done.has(JSON.stringify([from, to])));
  locateAssets(
    open.map(([from]) => from),
    assets,
  );
  const taken = open.map(([, to]) => to).filter((to) => present.has(to));
  if (taken.length === 0) return open;
  const text = say`The model already has ${listNames(taken)}. Take that out first, with ${field('retire')}.`;
  throw codedError('duplicate-asset', text, { assets: taken });
}

/** The new series that are differences, as they are said to be or as their peers are. No series changes its kind. */
function joiningDifferences(live: LiveModel, named: string[], like: ByName<string>): string[] {
  const had = new Set([...live.snapshot.assets, ...live.retired]);
  const isLevel = (name: string): boolean => differencesAmong(live, [name]).length > 0;
  const wanted = [
    ...named.map((name) => [name, true] as const),
    ...like.map(([name, peer]) => [name, isLevel(peer)] as const),
  ];
  const clash = wanted.find(([name, level]) =>
    had.has(name) ? isLevel(name) !== level : named.includes(name) && !level,
  );
  if (clash) badOption(`${listNames([clash[0]])} cannot be both a price and a series of differences.`);
  const levels = [...new Set(wanted.flatMap(([name, level]) => (level && !had.has(name) ? name : [])))];
  if (levels.length > 0 && !typesOf(live).includes('difference')) {
    const text = say`The model has no differences from whose risk ${listNames(levels)} could start. Refit it with that history in ${field('data')}.`;
    throw codedError('refit-needed', text, { assets: levels });
  }
  return levels;
}

/** Retired assets come back by a fit to the model's rows, among which theirs still are. */
function* withTheirHistory({ head }: Latest, live: LiveModel, step: UniverseChange): Lookup<Changed['fit']> {
  const { steps, whole } = yield* readSteps(head, head.version);
  takeIn(live, step, { withoutState: whole });
  if (!whole) return undefined;
  fitAgain(live, { steps: [...steps, step], whole }, 'Adding a retired asset');
  return checkpointOf(live, fitField(step.place), step.place);
}

function* change(
  latest: Latest,
  { add = [], retire = [], rename = [], like = [], differences = [], dryRun }: Input,
): Lookup<ChangeOutcome> {
  const { live } = latest;
  const joining = [
    ...add,
    ...[...new Set([...like.map(([name]) => name), ...differences])].filter((name) => !add.includes(name)),
  ];
  refuseRepeatedNames([...joining, ...retire, ...rename.flat()]);
  const before = live.snapshot.assets;
  const [present, gone] = [new Set(before), new Set(live.retired)];
  const added = joining.filter((name) => !present.has(name));
  const retired = retire.filter((name) => !gone.has(name));
  const leaving = new Set(locateAssets(retired, before));
  const renames = new Map(newNames(live, rename));
  const peers = like.filter(([name]) => !present.has(name));
  locateAssets([...new Set(peers.map(([, peer]) => peer))], before);
  const levels = joiningDifferences(live, differences, like);
  const renamed = renames.size > 0 ? [...renames].map(([from, to]) => ({ from, to })) : undefined;
  const done = { added, retired, renamed };
  const reply = { version: live.version, asOf: live.asOf, assets: before, ...done, dryRun: dryRun || undefined };
  if (added.length + retired.length + renames.size === 0) return { reply: { ...reply, warnings: [] } };

  const now = (name: string): string => renames.get(name) ?? name;
  const assets = [...before.filter((_, j) => !leaving.has(j)).map(now), ...added];
  const step: UniverseChange = {
    ...(added.length + retired.length > 0
      ? universeStep(live, assets)
      : { place: live.version + 1, before, after: assets }),
    renamed: renamed && [...renames],
    peers: peers.length > 0 ? peers.map(([name, peer]) => [name, now(peer)]) : undefined,
    differences: levels.length > 0 ? levels : undefined,
  };
  const returning = added.filter((name) => gone.has(name) && !peers.some(([own]) => own === name));
  if (returning.length > 0 && peers.length > 0)
    badOption(say`Add ${listNames(returning)}, which comes back with its history, before you use ${field('like')}.`);
  const next = dryRun ? copyLive(live) : latest.own();
  const fit = returning.length > 0 ? yield* withTheirHistory(latest, next, step) : void takeIn(next, step);
  openModel(next.snapshot).forecast();
  const warnings = shortHistoryWarnings(next.snapshot, next.rows, locateAssets(added, assets));
  if (added.length > 0 && live.lastPrices) {
    const text = `The first price of ${listNames(added)} will give no return, unless it comes with the price of the model’s last date.`;
    warnings.push(warning('no-last-price', text, added));
  }
  if (dryRun) return { reply: { ...reply, assets, warnings } };
  return {
    reply: { ...reply, version: step.place, assets, warnings },
    changed: {
      live: next,
      fit,
      entry: { revised: [], steps: [step], afresh: fit && true },
      change: { type: 'universe', ...done },
    },
  };
}

export const universeCall: LiveChange<Input> = {
  name: 'universe',
  route: {
    method: 'POST',
    path: 'universe',
    operationId: 'changeUniverse',
    summary: 'Add, retire and rename a model’s assets',
  },
  request: universeRequestSchema,
  reply: universeSchema,
  isSlow: () => true,
  change,
};
