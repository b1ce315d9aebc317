// Runs the models through the same backtests, and writes their tables into the docs.
import { Command, Option } from 'commander';
import { CovariaError } from '../src/core/errors.js';
import type { Panel } from '../src/core/panel.js';
import { findEstimator } from '../src/estimators/catalogue.js';
import { takesGaps } from '../src/estimators/contract/estimator.js';
import { formatSeconds, Unavailable } from './lib/case.js';
import { loadRaggedPanel } from './lib/data.js';
import { ablate, ABLATED, ablationSection, ABLATIONS, loadAblated, type Ablated } from './lib/league-ablation.js';
import { calibrate, calibrateTails, STOCK_PANELS, WARM_UPS, type Tallies } from './lib/league-calibration.js';
import { CALENDARS, eventsSection, tell, type Told } from './lib/league-events.js';
import {
  ENTRANTS,
  estimateSeconds,
  GROUNDS,
  loadGround,
  play,
  RAGGED_GROUNDS,
  type Entrant,
  type Ground,
  type Outcome,
} from './lib/league-run.js';
import {
  calibrationSection,
  leagueSection,
  raggedSection,
  summaryTable,
  tailsSection,
  type Entry,
} from './lib/league-tables.js';
import { keep, machine, recall, writeSection } from './lib/report.js';

const TABLES = ['league', 'ragged', 'calibration', 'tails', 'events', 'ablation'] as const;
type Table = (typeof TABLES)[number];
const PAGES: Partial<Record<Table, string>> = { events: 'events.md', ablation: 'models/auto.md' };
const FILES = Object.keys(WARM_UPS) as (keyof typeof WARM_UPS)[];

const program = new Command('league')
  .argument('[labels...]', 'run only these models, even if their results are kept')
  .addOption(new Option('--table <names...>', 'run and write only these').choices(TABLES).default(TABLES))
  .addOption(
    new Option('--panel <ids...>', 'run only these').choices([
      ...GROUNDS.map(({ id }) => id),
      ...FILES,
      'ff5_daily',
      'late',
      'constant',
    ]),
  )
  .option('--cap <seconds>', 'leave out a backtest of the league whose estimated CPU time is above this', Number, 60)
  .option('--no-write', 'leave the docs as they are')
  .parse();
const {
  table: tables,
  panel: panels,
  cap,
  write,
} = program.opts<{ table: Table[]; panel?: string[]; cap: number; write: boolean }>();
const labels = program.args;
const unknown = labels.filter((name) => !ENTRANTS.some(({ label }) => label === name));
if (unknown.length > 0) program.error(`There is no model ${unknown.join(', ')}.`);
if (!(cap >= 0)) program.error('--cap must be a number of seconds.');

const AUTO = { label: 'auto' };
const TAKING_GAPS = ENTRANTS.filter(({ model }) => takesGaps(findEstimator(model.name)));
const CALIBRATED = TAKING_GAPS.filter(({ label }) => ['auto', ...labels].includes(label));

const idOf = (table: Table, panel: string, { label }: Pick<Entrant, 'label'>): string => `${table}/${panel}/${label}`;

const placeOf = (panel: string, variant: string): string => `${panel}/${variant.replaceAll(/\W+/g, '-')}`;

/** A table that lacks results is shown, but does not replace the page's. */
const incomplete = new Set<Table>();

/** Runs it if it was asked for by name, or if no model was and its result is missing. */
async function runIfWanted(
  table: Table,
  panel: string,
  entrant: Pick<Entrant, 'label'>,
  run: () => Promise<Outcome | Tallies | Told | Ablated>,
  place: string = panel,
): Promise<void> {
  const id = idOf(table, place, entrant);
  if ((panels && !panels.includes(panel)) || (labels.length > 0 ? !labels.includes(entrant.label) : recall(id))) {
    if (!recall(id)) incomplete.add(table);
    return;
  }
  const before = process.cpuUsage().user;
  const result = await run().catch((error: unknown) => {
    if (!(error instanceof CovariaError)) throw error;
    console.error(`${id} failed: ${error.message}`);
    incomplete.add(table);
  });
  if (!result) return;
  keep(id, result);
  const summary =
    'error' in result ? result.error : 'gaussianLogScore' in result ? result.gaussianLogScore.toFixed(4) : 'done';
  console.error(`${id}: ${summary} in ${formatSeconds((process.cpuUsage().user - before) / 1e6)}`);
}

function entriesOf(table: Table, panel: string, entrants: Entrant[]): Entry[] {
  return entrants.map((entrant) => ({ ...entrant, outcome: recall<Outcome>(idOf(table, panel, entrant)) }));
}

const leagueResults = (): [Ground, Entry[]][] =>
  GROUNDS.map((ground) => [ground, entriesOf('league', ground.id, ENTRANTS)]);

/** Each runs what is wanted, and gives its paragraphs from all the results that are kept. */
const SECTIONS: Record<Table, () => Promise<string[]>> = {
  async league() {
    const matches = GROUNDS.flatMap((ground) =>
      ENTRANTS.map((entrant) => ({ ground, entrant, seconds: estimateSeconds(entrant, ground) })),
    ).sort((first, second) => first.seconds - second.seconds);
    for (const { ground, entrant } of matches.filter(({ seconds }) => seconds <= cap))
      await runIfWanted('league', ground.id, entrant, async () => play(entrant, await loadGround(ground)));
    const parts = leagueSection(leagueResults());
    return parts.length > 0 ? [`On one thread of ${machine()}, with a cap of ${cap} s a backtest.`, ...parts] : [];
  },
  async ragged() {
    for (const { id } of RAGGED_GROUNDS)
      for (const entrant of TAKING_GAPS)
        await runIfWanted('ragged', id, entrant, async () => play(entrant, await loadRaggedPanel(id), WARM_UPS[id]));
    return raggedSection(RAGGED_GROUNDS.map((ground) => [ground, entriesOf('ragged', ground.id, TAKING_GAPS)]));
  },
  async calibration() {
    for (const file of FILES)
      for (const entrant of CALIBRATED)
        await runIfWanted('calibration', file, entrant, async () =>
          calibrate(entrant.model, await loadRaggedPanel(file), WARM_UPS[file]),
        );
    return CALIBRATED.flatMap((entrant) =>
      calibrationSection(
        entrant.label,
        FILES.map((file) => [file, recall<Tallies>(idOf('calibration', file, entrant))]),
      ),
    );
  },
  async tails() {
    for (const file of STOCK_PANELS)
      await runIfWanted('tails', file, AUTO, async () =>
        calibrateTails({ name: 'auto' }, await loadRaggedPanel(file), WARM_UPS[file]),
      );
    return tailsSection(STOCK_PANELS.map((file) => [file, recall<Tallies>(idOf('tails', file, AUTO))]));
  },
  async events() {
    const file = 'sp500_members';
    for (const [name, load] of Object.entries(CALENDARS))
      await runIfWanted(
        'events',
        file,
        AUTO,
        async () => tell(await loadRaggedPanel(file), await load()),
        placeOf(file, name),
      );
    return eventsSection(
      Object.keys(CALENDARS).map((name) => [name, recall<Told>(idOf('events', placeOf(file, name), AUTO))]),
    );
  },
  async ablation() {
    for (const [file, { warmUp }] of Object.entries(ABLATED)) {
      let panel: Panel | undefined;
      for (const [part, change] of Object.entries(ABLATIONS))
        await runIfWanted(
          'ablation',
          file,
          AUTO,
          async () => ablate(change, (panel ??= await loadAblated(file as keyof typeof ABLATED)), warmUp),
          placeOf(file, part),
        );
    }
    return ablationSection((file, part) => recall<Ablated>(idOf('ablation', placeOf(file, part), AUTO)));
  },
};

try {
  for (const table of tables) {
    const text = (await SECTIONS[table]()).join('\n\n');
    console.log(`${text}\n`);
    if (write && incomplete.has(table)) console.error(`The ${table} table lacks results, so it was not written.`);
    else if (write && text) {
      writeSection(PAGES[table] ?? 'league.md', table, text);
      if (table === 'league') writeSection('choosing-a-model.md', 'summary', summaryTable(leagueResults()));
    }
  }
} catch (error) {
  if (!(error instanceof Unavailable)) throw error;
  program.error(error.message);
}
