// `npm run freeze` records what this checkout promises as a release. With a name and models, it records only their
// stored states. CONTRIBUTING.md says when to do which.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describeCommands } from './commands.js';
import { RELEASES, STORES, writeFixture } from './fixtures.js';
import { describeSettings } from './settings.js';
import { freezeStore } from './store.js';
import { describeTypes, openProgram } from './types.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
const [name, ...models] = process.argv.slice(2);
const store = `${STORES}/${name ?? version}.json.br`;
if (existsSync(store)) {
  console.error(
    `${store} exists, and what is frozen never changes. ${name ? 'Choose another name.' : 'Raise the version in package.json first.'}`,
  );
  process.exit(1);
}

const frozen = await freezeStore(name ?? version, models);
if (name === undefined) {
  const folder = `${RELEASES}/${version}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/commands.json`, `${JSON.stringify(describeCommands(), null, 1)}\n`);
  writeFixture(`${folder}/settings.json.br`, describeSettings());
  writeFixture(`${folder}/types.json.br`, describeTypes(openProgram()));
  writeFixture(`${folder}/openapi.json.br`, JSON.parse(readFileSync('openapi/openapi.json', 'utf8')));
  console.log(`Wrote ${folder}.`);
}
writeFixture(store, frozen);
console.log(`Wrote ${store}, with ${frozen.models.length} models.`);
