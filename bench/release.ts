// Times this checkout and an earlier one in turn, each in new processes, and lists what has become slower.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { packageFile } from '../src/core/files.js';
import { quantile, range } from '../src/numerics/vector.js';
import { fastest, formatSeconds, type Measurement } from './lib/case.js';
import { RELEASE_CASES, type Library } from './lib/release-cases.js';
import { machine, markdownTable } from './lib/report.js';

const SLOWER = 1.15;
const ROUNDS = 3;
/** A process repeats its call for about this many seconds. */
const WARM_SECONDS = 2;

const program = new Command('bench:release')
  .argument('[prefixes...]', 'run only the cases whose id starts with one of these')
  .option('--against <ref>', 'a commit, or a folder with a built checkout (default: the last release)')
  .option('--here <folder>', 'time one case on this checkout, in this process, as for a profile')
  .parse();
const options = program.opts<{ against?: string; here?: string }>();
const root = packageFile('.');
const git = (...words: string[]): Buffer => execFileSync('git', words, { cwd: root, maxBuffer: 2 ** 30 });

/** The last release is the commit that last added to the frozen releases. */
function checkOut(ref?: string): string {
  if (ref && existsSync(join(ref, 'dist'))) return resolve(ref);
  const asked = ref ? [ref] : ['--diff-filter=A', '--', 'test/fixtures/releases'];
  const commit = String(git('log', '-1', '--format=%h', ...asked)).trim();
  const folder = packageFile(`bench/out/release-${commit}`);
  if (existsSync(join(folder, 'dist'))) return folder;
  mkdirSync(folder, { recursive: true });
  execFileSync('tar', ['-x'], { cwd: folder, input: git('archive', commit) });
  execFileSync('npm', ['ci'], { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  return folder;
}

async function timeHere(folder: string, id: string): Promise<Measurement> {
  const library = (await import(pathToFileURL(join(folder, 'dist/src/index.js')).href)) as Library;
  const call = await RELEASE_CASES[id](library);
  const { seconds: firstSeconds } = await fastest(1, call);
  const { seconds } = await fastest(Math.ceil(WARM_SECONDS / firstSeconds), call);
  return { seconds, firstSeconds };
}

function compare(id: string, folders: string[]): { cells: string[]; slower: boolean } {
  const timeIn = (folder: string): Measurement =>
    JSON.parse(String(execFileSync(process.execPath, [process.argv[1], '--here', folder, id]))) as Measurement;
  const rounds = range(ROUNDS).map(() => folders.map(timeIn));
  const pairs = (['seconds', 'firstSeconds'] as const).map((figure) =>
    folders.map((_, k) =>
      quantile(
        Float64Array.from(rounds, (round) => round[k][figure] as number),
        0.5,
      ),
    ),
  );
  return {
    cells: pairs.flatMap(([then, now]) => [formatSeconds(then), formatSeconds(now), (now / then).toFixed(2)]),
    slower: pairs.some(([then, now]) => now > SLOWER * then),
  };
}

if (options.here) console.log(JSON.stringify(await timeHere(options.here, program.args[0])));
else {
  const folders = [checkOut(options.against), root];
  const ids = Object.keys(RELEASE_CASES).filter(
    (id) => program.args.length === 0 || program.args.some((prefix) => id.startsWith(prefix)),
  );
  const results = ids.map((id) => ({ id, ...compare(id, folders) }));
  const header = ['Case', 'Warm, then', 'Now', 'Ratio', 'First call, then', 'Now', 'Ratio'];
  const rows = results.map(({ id, cells }) => [`\`${id}\``, ...cells]);
  const slower = results.filter((result) => result.slower).map(({ id }) => id);
  console.log(`${markdownTable(header, rows)}\n\n${machine()}\n\nOver 15% slower: ${slower.join(', ') || 'none'}.`);
}
