import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.js';

const LAYERS = [
  ['core', 'numerics'],
  ['estimators'],
  ['analysis', 'ingest'],
  ['live'],
  ['book'],
  ['questions'],
  ['calls'],
  ['jobs'],
];
const SERVICE_PACKAGES = ['bullmq', 'ioredis', 'fastify', '@fastify/*', 'piscina'];
const SERVICE_FOLDERS = ['store', 'http', 'service', 'threads', 'workers', 'cli', 'client', 'console'];

/** Imports point one way, and nothing up to `jobs` knows Redis, BullMQ or Fastify. */
function layer(folders, above) {
  const group = [...SERVICE_PACKAGES, ...[...above, ...SERVICE_FOLDERS].map((folder) => `**/${folder}/*`)];
  return {
    files: folders.map((folder) => `src/${folder}/**`),
    rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message: 'See docs/architecture.md.' }] }] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'build', 'bench/out', '.covaria', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { covaria: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'covaria/no-import-circles': 'error',
      eqeqeq: 'error',
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: 'Use a seeded Random.' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // AssemblyScript allows a decorator on a function, and its == compares values of one type.
    files: ['kernels/**/*.ts'],
    processor: { preprocess: (text) => [text.replace(/^@inline$/gm, '')], postprocess: ([messages]) => messages },
    rules: { eqeqeq: 'off' },
  },
  ...LAYERS.map((folders, k) => layer(folders, LAYERS.slice(k + 1).flat())),
  {
    files: ['src/**', 'workers/**'],
    ignores: ['src/core/**', 'src/client/index.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'NewExpression[callee.name="CovariaError"]', message: 'Use codedError, whose code is declared.' },
      ],
    },
  },
  {
    files: ['src/store/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['**/service/*', '**/http/*', '**/workers/*'] }] },
  },
);
