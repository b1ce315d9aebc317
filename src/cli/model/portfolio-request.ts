// From the flags and files of `portfolio` to its request.
import type { z } from 'zod';
import { field, say } from '../../core/advice.js';
import { amended, codedError, CovariaError, listNames, type Warning } from '../../core/errors.js';
import type { ByName } from '../../ingest/by-name.js';
import { readAssetTable, readWeights, type AssetTable } from '../../ingest/holdings/by-asset.js';
import { holdingsOptionsSchema } from '../../ingest/holdings/options.js';
import { portfolioRequestSchema } from '../../questions/portfolio/schemas.js';
import { defined, pickFields, type Fields } from '../arguments.js';
import { readInputs, tell, warn } from '../io.js';
import type { LimitFlag, PortfolioFlags } from './portfolio-flags.js';

const BY_ASSET = ['expectedReturns', 'riskBudgets', 'minWeight', 'maxWeight', 'costs'] as const;

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Says how the file was read. Several are, so every message names its own. */
async function readFile<Content extends { notes: string[]; warnings: Warning[] }>(
  path: string,
  { quiet }: PortfolioFlags,
  read: (bytes: Uint8Array) => Promise<Content>,
): Promise<Content> {
  const [{ bytes }] = await readInputs([path]);
  const content = await read(bytes).catch((error: unknown) => {
    throw error instanceof CovariaError ? amended(error, (text) => say`${path}: ${text}`) : error;
  });
  if (!quiet && content.notes.length > 0) tell('read', `${path}: ${content.notes.join(' ')}`);
  warn(content.warnings.map((warning) => ({ ...warning, ...say`${path}: ${warning}` })));
  return content;
}

function pickColumn({ numbers }: AssetTable, path: string, title?: string): ByName {
  const found = [...numbers].filter(([own]) => title === undefined || sameName(own, title));
  if (found.length === 1) return found[0][1];
  const titles = listNames([...numbers.keys()]);
  throw codedError(
    'invalid-request',
    titles
      ? `${path} has numbers under ${titles}. Choose one of them, as ${path}:COLUMN.`
      : `${path} has no column of numbers.`,
  );
}

/** A name is a column of numbers, a column of labels, which stands for each of its groups, or one group. */
function expandLimit({ name, ...bounds }: LimitFlag, table?: AssetTable): Fields[] {
  if (!table) throw codedError('invalid-request', say`The limit on ${listNames([name])} needs ${field('groups')}.`);
  const numbers = [...table.numbers].filter(([title]) => sameName(title, name));
  const limits = [
    ...numbers.map(([, weights]) => ({ label: name, weights: Object.fromEntries(weights) })),
    ...[...table.labels].flatMap(([title, labels], column) =>
      [...new Set(labels.map(([, label]) => label))]
        .filter((group) => sameName(title, name) || sameName(group, name))
        .map((group) => {
          // A request has one set of groups. Those of further columns go as sums.
          if (column === 0) return { group };
          const members = labels.filter(([, label]) => label === group).map(([asset]) => [asset, 1]);
          return { label: group, weights: Object.fromEntries(members) as Fields };
        }),
    ),
  ];
  if (limits.length > 0) return limits.map((limit) => ({ ...limit, ...defined(bounds) }));
  const titles = listNames([...table.labels.keys(), ...table.numbers.keys()]);
  throw codedError(
    'invalid-request',
    say`${listNames([name])} is no group or column of ${field('groups')}, which has ${titles}.`,
  );
}

/** `value` is the net value of today's positions, if they were given as money. */
export async function readRequest(
  flags: PortfolioFlags,
  assets: string[],
  schema: z.ZodObject = portfolioRequestSchema,
): Promise<{ request: Fields; value?: number }> {
  const request = pickFields(flags, schema);
  const tables = new Map<string, AssetTable>();
  const tableOf = async (path: string): Promise<AssetTable> => {
    const table = tables.get(path) ?? (await readFile(path, flags, (bytes) => readAssetTable(bytes, assets)));
    tables.set(path, table);
    return table;
  };
  const options = pickFields(flags, holdingsOptionsSchema);
  const [needsCurrent] = [...Object.keys(options), ...(flags.trades ? ['trades'] : [])];
  if (needsCurrent && !flags.current)
    throw codedError('invalid-request', say`${field(needsCurrent)} needs ${field('current')}.`);
  const current = flags.current
    ? await readFile(flags.current, flags, (bytes) => readWeights(bytes, assets, options))
    : undefined;
  if (current) request.current = Object.fromEntries(current.weights);
  if (flags.benchmark)
    request.benchmark = Object.fromEntries(
      (await readFile(flags.benchmark, flags, (bytes) => readWeights(bytes, assets))).weights,
    );
  for (const key of BY_ASSET) {
    const given = flags[key];
    if (typeof given !== 'string') continue;
    const [, path = given, title] = /^(.+\.\w+):([^\\/]+)$/.exec(given) ?? [];
    request[key] = Object.fromEntries(pickColumn(await tableOf(path), path, title));
  }
  const table = flags.groups ? await tableOf(flags.groups) : undefined;
  const [groups] = table?.labels.values() ?? [];
  const limits = [
    ...(flags.limit ?? []).flatMap((limit) => expandLimit(limit, table)),
    ...(flags.activeLimit ?? []).flatMap((limit) => expandLimit(limit, table).map((own) => ({ ...own, active: true }))),
  ];
  const seeksReturn = flags.expectedReturns !== undefined && flags.riskAversion !== undefined;
  return {
    request: defined({
      ...request,
      objective: flags.objective ?? (seeksReturn ? 'mean-variance' : undefined),
      budget: flags.budget === 'free' ? null : flags.budget,
      groups: groups && Object.fromEntries(groups),
      limits: limits.length > 0 ? limits : undefined,
    }),
    value: current?.value,
  };
}
