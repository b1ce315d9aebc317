import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../harness/processes.js';
import { packageFile } from '../../src/core/files.js';
import { estimators } from '../../src/estimators/registry.js';
import { tidyComponents } from '../../src/http/document/components.js';
import { ALIAS, IDS } from '../../src/http/document/example-ids.js';
import type { ApiDocument, Media, Message, Operation, Schema } from '../../src/http/document/model.js';
import { everySchema, pascalCase, referenceTo as to } from '../../src/http/document/walk.js';
import { useService } from '../support/service.js';

type Route = Operation & { path: string; method: string };

const service = useService();
const ajv = addFormats(new Ajv2020({ strict: false, inlineRefs: false, code: { optimize: false } }));
let document: ApiDocument;
let routes: Route[];

/** The document leaves replies open for later releases. Today's must hold nothing that it does not name. */
const closed = <Value>(value: Value): Value =>
  JSON.parse(JSON.stringify(value).replaceAll('"#/components', '"api#/components'), (_, node) =>
    node?.type === 'object' && node.properties ? { ...node, additionalProperties: false } : node,
  );

beforeAll(async () => {
  document = (await service.api.get('/openapi.json').expect(200)).body;
  ajv.addSchema({ components: closed(document.components) }, 'api');
  routes = Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations).map(([method, operation]) => ({ ...operation, path, method })),
  );
});

function faults(schema: Schema, value: unknown): string[] {
  const check = ajv.compile(closed(schema));
  return check(value) ? [] : (check.errors ?? []).map((error) => `${error.instancePath} ${JSON.stringify(error.params)}`);
}

const examplesOf = ({ example, examples = {} }: Media) =>
  example === undefined ? Object.values(examples).map(({ value }) => value) : [example];
const successes = ({ responses }: Operation) => Object.entries(responses).filter(([status]) => status.startsWith('2'));
const isFile = (type: string) => /octet-stream|multipart|arrow/.test(type);

describe('the OpenAPI document', () => {
  it('gives every operation a summary, and every body and reply an example that fits its schema', () => {
    const messages: [string, Message | undefined][] = Object.entries(document.components.responses ?? {});
    for (const route of routes) {
      const { operationId, summary, requestBody, parameters = [] } = route;
      expect.soft(summary, operationId).toMatch(/\w+ \w+/);
      expect.soft(successes(route), operationId).not.toEqual([]);
      messages.push([`${operationId} request`, requestBody]);
      for (const [status, reply] of successes(route)) {
        expect.soft(reply.description, operationId).not.toBe('Default Response');
        expect.soft(!!reply.content, `${operationId} ${status} has a body`).toBe(status !== '204');
        messages.push([`${operationId} ${status}`, reply]);
      }
      for (const { name, required, example, schema } of parameters)
        if (required || example !== undefined) expect.soft(faults(schema, example), `${operationId} ${name}`).toEqual([]);
    }
    for (const [name, message] of messages)
      for (const [type, media] of Object.entries(message?.content ?? {}).filter(([type]) => !isFile(type))) {
        expect.soft(examplesOf(media), `${name} ${type} needs an example in src/http/document`).not.toEqual([]);
        for (const example of examplesOf(media)) expect.soft(faults(media.schema, example), name).toEqual([]);
      }
  });

  it('types the fields of every object but the catalogue’s JSON Schemas', () => {
    const untyped = [...everySchema(document)].filter(
      ([, { type, properties, additionalProperties }]) =>
        type === 'object' && !properties && Object.keys(additionalProperties ?? {}).length === 0,
    );
    expect(untyped.map(([name]) => name).sort()).toEqual(['EstimatorDiagnostics', 'EstimatorOptions', 'EstimatorParameters']);
  });

  it('has each model’s diagnostics, with the models that give them', () => {
    const { FitResult, CompactFitResult, Diagnostics } = document.components.schemas;
    for (const { properties } of [FitResult, CompactFitResult]) expect(properties?.diagnostics).toEqual(to('Diagnostics'));
    for (const { name, diagnostics = {} } of estimators)
      for (const field of Object.keys(diagnostics))
        expect(Diagnostics.properties?.[field].description?.split(/[,.]? /), field).toContain(name);
  });

  it('passes Redocly’s recommended rules and those for generators, each of which finds a fault that is put in', () => {
    const object = (...required: string[]) => ({ type: 'object', required, properties: { a: {}, b: {} } });
    const planted: Record<string, object> = {
      'named-members': { anyOf: [object('a'), object('b')] },
      discriminators: { anyOf: [to('Cat'), to('Dog')] },
      'outlined-unions': { type: 'array', items: to('Discriminators') },
      'plain-components': { oneOf: [to('Cat')] },
      'plain-nulls': { anyOf: [{ type: 'string' }, { type: 'null' }] },
      'widest-member-last': { anyOf: [to('Wide'), to('Narrow')] },
      'plain-arrays': { type: 'array', prefixItems: [{ type: 'string' }], items: false },
      'number-formats': { type: ['number', 'null'] },
      'scalar-defaults': { type: 'object', default: {} },
      'no-titles': { type: 'string', title: 'dcc' },
      'distinct-field-names': { type: 'object', properties: { a: {}, A: {} } },
      'distinct-class-names': { type: 'object', properties: { part: { type: 'object' } } },
    };
    const tagged = (name: string) => ({ type: 'object', required: ['name'], properties: { name: { const: name } } });
    const schemas = {
      ...Object.fromEntries(Object.entries(planted).map(([rule, schema]) => [pascalCase(rule), schema])),
      ...{ Cat: tagged('cat'), Dog: tagged('dog'), Wide: object('a'), Narrow: object('a', 'b') },
      DistinctClassNamesPart: object(),
      Closed: { ...object(), additionalProperties: false },
    };
    const reply = { description: 'Closed.', content: { 'application/json': { schema: { items: to('Closed') } } } };
    const faulty = { ...document, paths: { '/ranged': { get: { responses: { '4XX': { description: 'A range.' } } } } }, components: { schemas, responses: { reply } } };
    const files = Object.entries({ sound: document, faulty }).map(([name, content]) => {
      const file = join(scratchFolder(), `${name}.json`);
      writeFileSync(file, JSON.stringify(content, null, 1));
      return file;
    });
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [packageFile('node_modules/@redocly/cli/bin/cli.js'), 'lint', ...files, '--format', 'json', '--config', packageFile('redocly.yaml')],
      { encoding: 'utf8', env: { ...process.env, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' } },
    );
    const [ofSound, ofFaulty] = stdout.split(/(?<=^\})\s*(?=\{)/m).map((report) => JSON.parse(report).problems);
    expect(ofSound, stderr).toEqual([]);
    const broken = ofFaulty.map(({ ruleId }) => ruleId).filter((rule) => rule.startsWith('clients/'));
    expect(broken.sort()).toEqual([...Object.keys(planted), 'open-replies', 'plain-statuses'].map((rule) => `clients/${rule}`).sort());
  });

  it('opens with examples that run as they stand, and marks those that need an id', async () => {
    const firstOf = (id: string) => {
      const route = routes.find(({ operationId }) => operationId === id) as Route;
      return { ...route, example: Object.values(route.requestBody?.content?.['application/json'].examples ?? {})[0] };
    };
    for (const id of ['createDataset', 'createJob', 'getModel', 'getForecast', 'addObservations', 'buildPortfolio', 'measureRisk']) {
      const { method, path, parameters, example } = firstOf(id);
      const address = path.replace('{id}', parameters?.find((entry) => entry.in === 'path')?.example as string);
      const { status, text } = await service.api[method](address).set('prefer', 'wait=60').send(example?.value);
      expect(status, `${id}: ${text}`).toBeLessThan(202);
    }
    expect(firstOf('joinDatasets').example.summary).toContain('your own ids');
  });

  it('has example requests that the service accepts, and describes the replies that they get', async () => {
    const lines = readFileSync(packageFile('examples/simulated-prices.csv'), 'utf8').trim().split('\n').slice(1);
    const upload = async (head: string, columns: number[]): Promise<string> => {
      const csv = [head, ...lines.map((line) => columns.map((j) => line.split(',')[j]).join())].join('\n');
      return (await service.api.post('/v1/datasets?kind=prices').type('csv').send(csv).expect(201)).body.id;
    };
    const submit = async (job: object, wait = 60): Promise<string> =>
      (await service.api.post('/v1/jobs').set('prefer', `wait=${wait}`).send({ ...job, data: { datasetId: dataset } })).body.id;
    const [dataset, otherDataset] = [await upload('date,BANK,OIL', [0, 1, 3]), await upload('date,CHIPS', [0, 5])];
    const fit = await submit({ type: 'fit' });
    const contest = { type: 'backtest', models: [{ name: 'ewma' }, { name: 'sample' }], window: 1100 };
    const { modelId: model } = (await service.api.get(`/v1/jobs/${fit}/result`).expect(200)).body;
    const dlm = await submit({ type: 'fit', model: { name: 'graphical-dlm', graph: 'full' } });
    const { modelId: bayesian } = (await service.api.get(`/v1/jobs/${dlm}/result`).expect(200)).body;
    const real = { dataset, otherDataset, fit, model, backtest: await submit(contest), otherBacktest: await submit(contest) };
    const withRealIds = (text: string) =>
      Object.entries(IDS).reduce((result, [name, id]) => result.replaceAll(id, real[name as keyof typeof IDS]), text);

    async function call(route: Route, accept: string, [type, body]: [string?, unknown?], id?: string) {
      const { operationId, path, method, responses, parameters = [] } = route;
      const given = (place: string) =>
        parameters.filter((entry) => entry.in === place && entry.example).map(({ name, example }) => [name, `${example}`]);
      const address = `${path.replace('{id}', id ?? given('path')[0]?.[1].replace(ALIAS, model))}?${new URLSearchParams(given('query'))}`;
      const response = await fetch(service.url + withRealIds(address), {
        method,
        headers: { accept, ...(type && { 'content-type': type }), ...Object.fromEntries(given('header')) },
        body: type && withRealIds(typeof body === 'string' ? body : JSON.stringify(body)),
      });
      const text = await response.text();
      const reply = responses[response.status];
      expect(reply, `${operationId}: ${response.status} ${text}`).toBeDefined();
      for (const header of Object.keys(reply.headers ?? {})) expect(response.headers.has(header), header).toBe(true);
      if (!reply.content) return expect(text).toBe('');
      expect(response.headers.get('content-type'), operationId).toContain(accept);
      const answer = accept === 'application/json' ? JSON.parse(text) : text;
      expect.soft(faults(reply.content[accept].schema, answer), operationId).toEqual([]);
      return answer;
    }

    const resultRoute = routes.find(({ operationId }) => operationId === 'getJobResult') as Route;
    const ending = ({ method, operationId }: Route) => Number(method === 'delete') + Number(operationId === 'cancelJob') / 2;
    for (const route of routes.toSorted((a, b) => ending(a) - ending(b))) {
      const bodies = Object.entries(route.requestBody?.content ?? {}).flatMap(([type, media]) =>
        examplesOf(media).map((example): [string, unknown] => [type, example]),
      );
      const slow = { type: 'backtest', models: [{ name: 'dcc' }], window: 250, refitEvery: 1 };
      const id = route.operationId === 'cancelJob' ? await submit(slow, 0) : route.operationId === 'drawPosterior' ? bayesian : undefined;
      for (const accept of Object.keys(successes(route)[0][1].content ?? { '*/*': null }))
        for (const body of bodies.length > 0 ? bodies : [[] as []]) {
          const answer = await call(route, accept, body, id);
          if (route.operationId === 'createJob') await call(resultRoute, accept, [], answer.id);
        }
    }
  });
});

describe('tidyComponents', () => {
  it('drops what is unused and merges twins, but keeps apart those that differ at any depth', () => {
    const schemas = {
      Unused: { type: 'null' },
      Same: { type: 'string' },
      SameInput: { type: 'string' },
      Request: { type: 'null' },
      RequestInput: { items: to('SameInput') },
      Inner: { required: ['a'] },
      InnerInput: { required: [] },
      Outer: { items: to('Inner') },
      OuterInput: { items: to('InnerInput') },
    };
    const paths = { uses: ['Same', 'RequestInput', 'Outer', 'OuterInput'].map(to) };
    const { Unused: _, SameInput: _twin, RequestInput: _renamed, ...kept } = schemas;
    expect(tidyComponents({ paths, components: { schemas } } as unknown as ApiDocument)).toEqual({
      paths: { uses: ['Same', 'Request', 'Outer', 'OuterInput'].map(to) },
      components: { schemas: { ...kept, Request: { items: to('Same') } } },
    });
  });
});
