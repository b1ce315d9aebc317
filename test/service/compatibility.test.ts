// A program written against a release keeps working: today's OpenAPI document may only add to each released one.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { listReleases, readFixture, RELEASES } from '../../scripts/freeze/fixtures.js';
import { Comparison, follow, type Flow } from '../support/schema-breaks.js';

const read = (name: string) => JSON.parse(readFileSync(`openapi/${name}.json`, 'utf8'));

/** Each entry of the old map must still be there, and pass the check. */
function kept(before = {}, after = {}, check: (old, now) => string[] = () => []) {
  return Object.keys(before).flatMap((key) =>
    key in after ? check(before[key], after[key]).map((text) => `${key} ${text}`) : [`${key} is gone`],
  );
}

const faultsOf = ({ responses }) => responses.default && { '4XX': responses.default, '5XX': responses.default };

function breaks(released, current) {
  const comparison = new Comparison(released, current);
  const content = (old, now, flow: Flow) =>
    kept(old?.content, now?.content, (a, b) => comparison.breaks(a.schema, b.schema, flow));
  const parametersOf = ({ parameters = [] }) =>
    Object.fromEntries(parameters.map((entry) => [`${entry.in} ${entry.name}`, entry]));
  const demandsOf = (operation) => [
    ...Object.entries(parametersOf(operation)).flatMap(([name, { required }]) => (required ? [name] : [])),
    ...(operation.requestBody?.required ? ['a body'] : []),
  ];
  const responseBreaks = (old, now) => [...kept(old.headers, now.headers), ...content(old, now, 'received')];
  const operationBreaks = (old, now) => [
    ...(old.operationId === now.operationId ? [] : ['has another operationId']),
    ...demandsOf(now).flatMap((name) => (demandsOf(old).includes(name) ? [] : [`now needs ${name}`])),
    ...kept(parametersOf(old), parametersOf(now), (a, b) => comparison.fieldBreaks(a.schema, b.schema, 'sent')),
    ...content(old.requestBody, now.requestBody, 'sent'),
    // A default response stands for every status that has none of its own.
    ...kept(old.responses, { ...faultsOf(now), ...now.responses }, (a, b) =>
      responseBreaks(follow(released, a), follow(current, b)),
    ),
  ];
  return [
    ...kept(released.paths, current.paths, (old, now) => kept(old, now, operationBreaks)),
    // Generated clients name their types after these.
    ...kept(released.components.schemas, current.components.schemas),
    ...kept(released.components.securitySchemes, current.components.securitySchemes),
  ];
}

it.each(listReleases())('breaks nothing in the API of %s', (release) => {
  const document = release === '0.1.0' ? read('released') : readFixture(`${RELEASES}/${release}/openapi.json.br`);
  // A corrected result: a path showed a filler for an asset that had not listed, and shows null.
  const corrected =
    /^\/v1\/models\/\{id\}\/path get 200 application\/json (values|matrices)( \[\])+ may now be "null"$/;
  expect(breaks(document, read('openapi')).filter((text) => !corrected.test(text))).toEqual([]);
});

const released = read('released');
function breaksOf(change: (schemas, paths) => unknown) {
  const document = structuredClone(released);
  change(document.components.schemas, document.paths);
  return breaks(released, document);
}
const modelOf = ({ ModelOptions }, name: string) =>
  ModelOptions.oneOf.find(({ properties }) => properties.name.const === name);
const forecastOf = (paths) => paths['/v1/models/{id}/forecast'].get;
const novel = { type: 'object', properties: { name: { type: 'string', const: 'novel' } }, required: ['name'] };

it.each<[string, (schemas, paths) => unknown]>([
  ['a field', ({ Risk, RiskRequest }) => (Risk.properties.extra = RiskRequest.properties.extra = { type: 'number' })],
  [
    'a model, in any place',
    ({ ModelOptions, ModelParameters }) => (ModelOptions.oneOf.unshift(novel), ModelParameters.anyOf.unshift(novel)),
  ],
  ['a word', ({ Observations }) => Observations.properties.missing.enum.push('novel')],
  ['a wider limit', ({ RiskRequest }) => (RiskRequest.properties.horizon.maximum *= 2)],
  ['a request that needs less', ({ RiskRequest }) => (RiskRequest.required = [])],
  [
    'a better default of a model’s option',
    (schemas) => (modelOf(schemas, 'dcc').properties.distribution.default = 'novel'),
  ],
  ['a parameter', (_, paths) => forecastOf(paths).parameters.unshift({ in: 'query', name: 'novel', schema: {} })],
  ['a route', (_, paths) => (paths['/novel'] = paths['/healthz'])],
])('allows %s', (_, change) => {
  expect(breaksOf(change)).toEqual([]);
});

it.each<[string, (schemas, paths) => unknown]>([
  ['volatility is gone', ({ Risk }) => delete Risk.properties.volatility],
  ['volatility may now be "string"', ({ Risk }) => (Risk.properties.volatility.type = 'string')],
  ['volatility may now be "null"', ({ Risk }) => (Risk.properties.volatility.type = ['number', 'null'])],
  [
    'valueAtRisk may now be "null"',
    ({ Risk }) => (Risk.properties.valueAtRisk = { anyOf: [{ type: 'number' }, { type: 'null' }] }),
  ],
  [
    'covariance [] [] may now be "string"',
    ({ Forecast }) => (Forecast.properties.covariance.items.items.type = 'string'),
  ],
  ['horizon may now be "number"', ({ Risk }) => (Risk.properties.horizon.type = 'number')],
  ['volatility may now be absent', ({ Risk }) => (Risk.required = [])],
  [
    'status has lost "succeeded"',
    ({ Job }) =>
      (Job.properties.status.enum = Job.properties.status.enum.map((word) => word.replace('succeeded', 'done'))),
  ],
  ['code is gone', ({ Problem }) => delete Problem.properties.code],
  ['model has another default', ({ FitRequest }) => (FitRequest.properties.model.default = { name: 'dcc' })],
  ['model has another default', ({ FitRequest }) => delete FitRequest.properties.model.default],
  [
    'model has another default',
    ({ FitRequest: { properties } }) =>
      (properties.model = { $ref: properties.model.$ref, 'x-default': { name: 'dcc' } }),
  ],
  ['level has a stricter format', ({ RiskRequest }) => (RiskRequest.properties.level.format = 'float')],
  ['horizon has a stricter format', ({ RiskRequest }) => (RiskRequest.properties.horizon.format = 'int32')],
  ['level has another default', ({ RiskRequest }) => (RiskRequest.properties.level.default = 0.95)],
  ['level is gone', ({ RiskRequest }) => delete RiskRequest.properties.level],
  ['level is now required', ({ RiskRequest }) => (RiskRequest.required = ['level'])],
  ['horizon has a stricter maximum', ({ RiskRequest }) => (RiskRequest.properties.horizon.maximum = 5)],
  ['missing has lost "refuse"', ({ Observations }) => Observations.properties.missing.enum.shift()],
  ['model has lost "oas"', (schemas) => (modelOf(schemas, 'oas').properties.name.const = 'novel')],
  ['"dcc" distribution is gone', (schemas) => delete modelOf(schemas, 'dcc').properties.distribution],
  [
    'query horizon is gone',
    (_, paths) => (forecastOf(paths).parameters.find(({ name }) => name === 'horizon').name = 'h'),
  ],
  [
    'now needs query novel',
    (_, paths) => forecastOf(paths).parameters.push({ in: 'query', name: 'novel', required: true }),
  ],
  ['text/csv is gone', (_, paths) => delete forecastOf(paths).responses[200].content['text/csv']],
  ['4XX is gone', (_, paths) => delete forecastOf(paths).responses['4XX']],
  ['has another operationId', (_, paths) => (forecastOf(paths).operationId = 'novel')],
  ['/healthz is gone', (_, paths) => delete paths['/healthz']],
])('notices that %s', (message, change) => {
  expect(breaksOf(change).join('\n')).toContain(message);
});
