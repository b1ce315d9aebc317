// Builds the kernels, and strips the types from everything else into dist/. `npm run typecheck` checks them.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';
import './build-console.js';
import './build-kernels.js';

const SHEETJS = 'src/ingest/formats/sheetjs.ts';
const target = { outbase: '.', outdir: 'dist', format: 'esm', platform: 'node', target: 'node20' } as const;

const entryPoints = ['src', 'workers', 'harness', 'bench', 'scripts']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`))
  .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/^src.console/.test(path));

await build({ ...target, entryPoints });
await build({
  ...target,
  entryPoints: [SHEETJS],
  bundle: true,
  minify: true,
  charset: 'utf8',
  banner: { js: `/*! SheetJS Community Edition\n${readFileSync('node_modules/@e965/xlsx/LICENSE', 'utf8')}*/` },
});
