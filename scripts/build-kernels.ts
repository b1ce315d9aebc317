// Compiles every file in kernels/ into one WebAssembly module, with its type declarations.
import { createHash } from 'node:crypto';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';

const sources = readdirSync('kernels', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .sort();
const entries = sources.filter((name) => !/[\\/]/.test(name)).map((name) => `kernels/${name}`);
// --debug only keeps the functions' names, for profiles.
const flags = `--bindings raw -O3 --noAssert --runtime stub --use abort= --enable simd,threads --debug
  --importMemory --sharedMemory --initialMemory 64 --maximumMemory 32767 --zeroFilledMemory`.split(/\s+/);

// Compiling takes many seconds, so each state of the sources is compiled once.
const state = JSON.stringify([flags, sources.map((name) => [name, readFileSync(`kernels/${name}`, 'utf8')])]);
const cached = `node_modules/.cache/kernels/${createHash('sha256').update(state).digest('hex').slice(0, 16)}`;

if (!['wasm', 'd.ts'].every((ending) => existsSync(`${cached}.${ending}`))) {
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main([...entries, ...flags, '--outFile', `${cached}.wasm`], { stderr: process.stderr });
  if (error) process.exit(1);
}
mkdirSync('build', { recursive: true });
for (const ending of ['wasm', 'd.ts']) copyFileSync(`${cached}.${ending}`, `build/kernels.${ending}`);
