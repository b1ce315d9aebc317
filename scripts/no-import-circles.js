// An ESLint rule against import circles, those of types and of `import()` too. It reads only the import lines of the
// other files, once for each state of a file, so it needs neither a resolver nor the type checker.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';

const RELATIVE_IMPORT = /(?:^(?:import|export)\b[^;']*|\bimport\(\s*)'(\.[^']*)'/gm;
const known = new Map();

/** A source is imported by the name of its built file, and a kernel by a name without an ending. */
const sourceOf = (importer, path) => resolve(dirname(importer), `${path.replace(/\.js$/, '')}.ts`);

const importsIn = (file, text) =>
  [...text.matchAll(RELATIVE_IMPORT)].map(({ 1: path, index }) => ({ target: sourceOf(file, path), index }));

function targetsOf(file) {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedAt === undefined) return [];
  if (known.get(file)?.changedAt !== changedAt)
    known.set(file, { changedAt, targets: importsIn(file, readFileSync(file, 'utf8')).map(({ target }) => target) });
  return known.get(file).targets;
}

/** The files on a way from `start` to `goal`. Those in `passed` are known to have none. */
function wayTo(goal, start, passed) {
  if (start === goal) return [goal];
  if (passed.has(start)) return undefined;
  passed.add(start);
  for (const next of targetsOf(start)) {
    const rest = wayTo(goal, next, passed);
    if (rest) return [start, ...rest];
  }
  return undefined;
}

export default {
  meta: { type: 'problem', messages: { circle: 'This import leads back here: {{ way }}. Move what they share.' } },
  create: ({ physicalFilename: file, sourceCode, cwd, report }) => ({
    Program() {
      const passed = new Set();
      for (const { target, index } of importsIn(file, sourceCode.text)) {
        const way = wayTo(file, target, passed)?.map((step) => relative(cwd, step));
        if (way)
          report({ loc: sourceCode.getLocFromIndex(index), messageId: 'circle', data: { way: way.join(' → ') } });
      }
    },
  }),
};
