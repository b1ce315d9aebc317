// The command line, the settings and the exported types may only add to those of each release.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { CLI } from '../../harness/processes.js';
import { describeCommands } from '../../scripts/freeze/commands.js';
import { listReleases, readFixture, RELEASES } from '../../scripts/freeze/fixtures.js';
import { readSetting, type Reading } from '../../scripts/freeze/settings.js';
import { describeTypes, openProgram, type Types } from '../../scripts/freeze/types.js';
import { backtest, readDataset } from '../../src/index.js';
import { Comparison } from '../support/schema-breaks.js';

const PROGRAM = `${RELEASES}/program.ts`;
const releases = listReleases();
let program: ts.Program;
let today: string[] | undefined;
beforeAll(() => {
  program = openProgram(PROGRAM);
  return () => void (program = undefined);
});

describe.each(releases)('release %s', (release) => {
  it('keeps its commands and flags', () => {
    today ??= describeCommands();
    const released: string[] = JSON.parse(readFileSync(`${RELEASES}/${release}/commands.json`, 'utf8'));
    // What had to be given may become optional.
    const holds = (fact: string) => today.includes(fact) || today.includes(fact.replace(/<(.*)>/, '[$1]'));
    expect(released.filter((fact) => !holds(fact))).toEqual([]);
  });

  it('keeps its settings, their defaults and the values that they take', () => {
    for (const { name, text, value } of readFixture<Reading[]>(`${RELEASES}/${release}/settings.json.br`))
      expect.soft({ value: readSetting(name, text) }, `${name}=${text}`).toMatchObject({ value });
  });

  it('keeps every export, with all that its type took and gave', () => {
    const [before, after] = [readFixture<Types>(`${RELEASES}/${release}/types.json.br`), describeTypes(program)];
    const comparison = new Comparison(before, after);
    const breaks = (kind: 'values' | 'types') =>
      Object.entries(before[kind]).flatMap(([name, old]) => {
        const now = after[kind][name];
        if (!now) return [`${name} is gone`];
        // A bare type may be either sent or received: the functions that use it say which.
        if (kind === 'types' && comparison.breaks(old, now, 'sent').length === 0) return [];
        return comparison.breaks(old, now, 'received').map((text) => `${name} ${text}`);
      });
    expect([...breaks('values'), ...breaks('types')]).toEqual([]);
  });
});

it('compiles a program that was typed against the releases', () => {
  const file = program.getSourceFile(PROGRAM)!;
  const faults = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, messageText }) =>
      `line ${file.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
  );
  expect(faults).toEqual([]);
});

it('hands the released flags of a backtest to the fields that they stand for', async () => {
  const file = 'examples/simulated-prices.csv';
  const flags =
    '--kind prices -m sample,ledoit-wolf --window 1150 --refit-every 30 --expanding --seed 7 --horizon 2 --mean zero --periods-per-year 250';
  const printed = execFileSync(process.execPath, [CLI, 'backtest', file, ...flags.split(' '), '--json'], {
    stdio: 'pipe',
  });
  const { models, confidenceSet } = await backtest(await readDataset(readFileSync(file), { kind: 'prices' }), {
    models: [{ name: 'sample' }, { name: 'ledoit-wolf' }],
    window: 1150,
    refitEvery: 30,
    expanding: true,
    seed: 7,
    horizon: 2,
    mean: 'zero',
    periodsPerYear: 250,
  });
  const scores = models.map(({ logScore, minVariance }) => ({ logScore, minVariance }));
  expect(JSON.parse(String(printed))).toMatchObject({ models: scores, confidenceSet });
});
