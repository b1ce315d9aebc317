import { spawnSync } from 'node:child_process';
import { Command } from 'commander';
import { formatSeconds, Unavailable, type BenchCase, type Measurement } from './lib/case.js';
import { headlineTable } from './lib/headlines.js';
import { importAll, keep, machine, markdownTable, recall, recordedRow, writeSection } from './lib/report.js';

const program = new Command('bench')
  .argument('[prefixes...]', 'run only the cases whose id starts with one of these')
  .option('--all', 'also run the slow cases')
  .option('--write', 'write the results to docs/benchmarks.md, where a case that was not run keeps its row')
  .option('--here', 'run in this process, as for a profile')
  .parse();
const options = program.opts<{ all?: boolean; write?: boolean; here?: boolean }>();
const cases = (await importAll<BenchCase[]>('suites', 'cases')).flat();

function row({ id, title, target = {} }: BenchCase): string[] {
  const result = recall<Measurement>(id);
  const recorded = options.write ? recordedRow('benchmarks.md', `\`${id}\``)?.slice(2) : undefined;
  if (!result) return [`\`${id}\``, title, ...(recorded?.length === 6 ? recorded : ['not run', '', '', '', '', ''])];
  const { seconds, megabytes = 0, peer, quality } = result;
  const speedUp = peer && peer.seconds / seconds;
  const verdict = (goal: string, met: boolean): string => `${goal} ${met ? 'met' : '**missed**'}`;
  const goals = [
    target.speedUp &&
      (speedUp ? verdict(`${target.speedUp}×`, speedUp >= target.speedUp) : `${target.speedUp}× not judged`),
    target.seconds && verdict(formatSeconds(target.seconds), seconds <= target.seconds),
    target.megabytes && verdict(`${target.megabytes} MB`, megabytes <= target.megabytes),
  ];
  return [
    `\`${id}\``,
    title,
    formatSeconds(seconds),
    `${Math.round(megabytes)} MB`,
    peer ? `${peer.name} ${formatSeconds(peer.seconds)}${peer.recorded ? ' (recorded)' : ''}` : '',
    speedUp ? `${Number(speedUp.toPrecision(3))}×` : '',
    goals.filter(Boolean).join(', '),
    [quality, peer?.quality && `peer: ${peer.quality}`].filter(Boolean).join('; '),
  ];
}

const table = (shown: BenchCase[]): string =>
  markdownTable(['Case', 'Work', 'Time', 'Peak memory', 'Peer', 'Speed-up', 'Target', 'Quality'], shown.map(row));

async function runHere(chosen: BenchCase): Promise<void> {
  try {
    const measurement = await chosen.run();
    keep(chosen.id, { megabytes: process.resourceUsage().maxRSS / 1024, ...measurement });
  } catch (error) {
    keep(chosen.id, null);
    if (!(error instanceof Unavailable)) throw error;
    console.error(`  skipped: ${error.message}`);
  }
}

const asked = ({ id }: BenchCase): boolean =>
  program.args.length === 0 || program.args.some((prefix) => id.startsWith(prefix));
const chosen = cases.filter(
  (entry) => program.args.includes(entry.id) || (!options.here && asked(entry) && (options.all || !entry.slow)),
);
for (const entry of chosen) {
  if (options.here) await runHere(entry);
  else {
    console.error(entry.id);
    if (spawnSync(process.execPath, [process.argv[1], '--here', entry.id], { stdio: 'inherit' }).status !== 0)
      process.exitCode = 1;
  }
}
if (!options.here) console.log(`\n${table(chosen)}\n\n${machine()}`);
if (options.write) {
  writeSection('benchmarks.md', 'headlines', headlineTable());
  writeSection('benchmarks.md', 'results', `Measured on ${machine()}.\n\n${table(cases)}`);
}
