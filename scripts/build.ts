// Builds the kernels, and strips the types from everything else into dist/. `npm run typecheck` checks them.
// The library is used module by module, and the programs are then linked from the same modules.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { build } from 'esbuild';
import { build as link } from 'rolldown';
import './build-console.js';
import './build-kernels.js';

/** Each is bundled with the libraries that it imports, which are then not installed with Covaria. */
const BUNDLED = ['src/ingest/formats/sheetjs.ts', 'src/numerics/stdlib.ts'];
/** What a process or a thread starts from, and where it goes once linked. A file that others import keeps its place. */
const PROGRAMS = {
  'src/cli/main': 'src/cli/main',
  'src/service/store-process': 'src/service/store-process',
  'src/http/thread': 'src/linked/api-thread',
  'workers/thread': 'src/linked/worker-thread',
  'harness/probe/worker': 'harness/probe/worker',
  'harness/probe/thread': 'harness/probe/thread',
};
const target = { outbase: '.', outdir: 'dist', format: 'esm', platform: 'node', target: 'node20' } as const;

const entryPoints = ['src', 'workers', 'harness', 'bench', 'scripts']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`))
  .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/^src.console/.test(path) && !BUNDLED.includes(path));

/** Each distinct licence and notice of the packages that hold these files, under the names of those packages. */
function legalTexts(files: string[]): string {
  const owners = new Map<string, string[]>();
  for (const folder of new Set(files.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [])))
    for (const name of readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file))) {
      const text = readFileSync(`${folder}/${name}`, 'utf8');
      owners.set(text, [...(owners.get(text) ?? []), folder.replace(/.*node_modules\//, '')]);
    }
  return [...owners].map(([text, names]) => `===== ${names.join(', ')} =====\n\n${text}`).join('\n');
}

async function bundle(entry: string): Promise<void> {
  const licenses = entry.replace(/ts$/, 'licenses.txt');
  const { metafile } = await build({
    ...target,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    charset: 'utf8',
    metafile: true,
    // The bundled CommonJS asks for Node's own modules with `require`.
    banner: {
      js: `/*! The licences of the bundled libraries are in ${basename(licenses)}. */
import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`,
    },
  });
  writeFileSync(`dist/${licenses}`, legalTexts(Object.keys(metafile.inputs)));
}

/**
 * Joins the built modules of each program into a few files. Loading hundreds one by one is half the cost of a start.
 * Rolldown leaves the code as it is, where esbuild would turn each module's `const` into `var`.
 */
async function linkPrograms(): Promise<void> {
  rmSync('dist/src/linked', { recursive: true, force: true });
  const programs = Object.entries(PROGRAMS).map(([name, out]) => [out, `dist/${name}.js`]);
  await link({
    input: Object.fromEntries(programs.filter(([, file]) => existsSync(file))),
    platform: 'node',
    external: (id) => !/^(\.|dist\/)/.test(id) && !isAbsolute(id),
    output: { dir: 'dist', chunkFileNames: 'src/linked/[name]-[hash].js', minify: false },
  });
}

await Promise.all([build({ ...target, entryPoints }), ...BUNDLED.map(bundle)]);
await linkPrograms();
