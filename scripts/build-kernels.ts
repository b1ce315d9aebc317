// Compiles every file in kernels/ into one WebAssembly module, with its type declarations.
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';

const output = 'build/kernels.wasm';
const sources = readdirSync('kernels', { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = ['scripts/build-kernels.ts', 'kernels', ...sources.map((name) => `kernels/${name}`)];

if (inputs.some((path) => changedAt(path) >= changedAt(output))) {
  const { default: asc } = await import('assemblyscript/asc');
  const entries = sources.filter((name) => !/[\\/]/.test(name)).map((name) => `kernels/${name}`);
  const flags = `--outFile ${output} --bindings raw -O3 --noAssert --runtime stub --use abort= --enable simd,threads
    --importMemory --sharedMemory --initialMemory 64 --maximumMemory 32767 --zeroFilledMemory --debug`;
  mkdirSync('build', { recursive: true });
  const { error } = await asc.main([...entries.sort(), ...flags.split(/\s+/)], { stderr: process.stderr });
  rmSync('build/kernels.js', { force: true });
  if (error) process.exit(1);
}
