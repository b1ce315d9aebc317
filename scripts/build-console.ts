// Bundles the console into dist/console, unless none of its inputs has changed.
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const output = 'dist/console';
// Written last, so that a build that fails is tried again.
const licenses = `${output}/licenses.txt`;
const bundled = ['echarts', 'zrender', 'tslib', 'csv-stringify', 'fastest-levenshtein'];

const sources = readdirSync('src/console', { recursive: true, encoding: 'utf8' }).map((name) => `src/console/${name}`);
const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = ['scripts/build-console.ts', 'package-lock.json', 'src/console', ...sources];

function legalTexts(name: string): string[] {
  const roots = createRequire(import.meta.url).resolve.paths(name) ?? [];
  const folder = roots.map((root) => `${root}/${name}`).find(existsSync) as string;
  return readdirSync(folder, { recursive: name === 'echarts', encoding: 'utf8' })
    .filter((file) => /^(licenses.)?(LICENSE|NOTICE)/.test(file))
    .map((file) => `===== ${name}: ${file} =====\n\n${readFileSync(`${folder}/${file}`, 'utf8')}\n`);
}

if (inputs.some((path) => changedAt(path) >= changedAt(licenses))) {
  await build({
    entryPoints: { console: 'src/console/main.ts', style: 'src/console/style.css' },
    outdir: output,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    legalComments: 'none',
    banner: { js: '/*! The licences of the bundled libraries are in licenses.txt. */' },
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  cpSync('src/console/static', output, { recursive: true });
  writeFileSync(licenses, bundled.flatMap(legalTexts).join('\n'));
}
