// Builds the kernels, and strips the types from everything else into dist/. `npm run typecheck` checks them.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import './build-console.js';
import './build-kernels.js';

/** Each is bundled with the libraries that it imports, which are then not installed with Covaria. */
const BUNDLED = ['src/ingest/formats/sheetjs.ts', 'src/numerics/stdlib.ts'];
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

await build({ ...target, entryPoints });
await Promise.all(BUNDLED.map(bundle));
