// Builds the kernels, and strips the types from everything else into dist/. `npm run typecheck` checks them.
import { existsSync, readdirSync } from 'node:fs';
import { build } from 'esbuild';
import './build-console.js';
import './build-kernels.js';

const entryPoints = ['src', 'workers', 'harness', 'bench', 'scripts']
  .filter((folder) => existsSync(folder))
  .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`))
  .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/^src.console/.test(path));

await build({ entryPoints, outbase: '.', outdir: 'dist', format: 'esm', platform: 'node', target: 'node20' });
