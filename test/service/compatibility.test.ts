// A program written against a release keeps working: today's OpenAPI document may only add to the released one.
import { readFileSync } from 'node:fs';
import { apiCompare } from 'api-smart-diff';
import { expect, it } from 'vitest';

const read = (name: string) => JSON.parse(readFileSync(`openapi/${name}.json`, 'utf8'));

/** A new model widens the unions of options and parameters, but only those who ask for it meet it. */
const addsModel = ({ action, path }) =>
  action === 'add' && /properties (model allOf 0 oneOf|parameters anyOf) \d+$/.test(path.join(' '));

/** Unknown fields are refused, so to drop a request's field is a break too. Changed wording is none. */
function breaks(before: object, after: object) {
  return apiCompare(before, after)
    .diffs.filter(
      ({ path, type }) =>
        path[0] === 'paths' && type !== 'annotation' && !path.some((part) => /^examples?$/.test(String(part))),
    )
    .filter(
      ({ type, action, path }) =>
        type === 'breaking' || (action === 'remove' && ['properties', 'parameters'].includes(String(path.at(-2)))),
    )
    .filter((diff) => !addsModel(diff))
    .map(({ action, path }) => `${action} ${path.join(' ')}`);
}

it('breaks nothing in the released API', () => {
  expect(breaks(read('released'), read('openapi'))).toEqual([]);
});

it('lets a model be added, but not removed', () => {
  const { paths, ...rest } = read('released');
  const now = { ...rest, paths: { '/jobs': paths['/v1/jobs'], '/model': paths['/v1/models/{id}'] } };
  const isOas = (member) => /"oas"|OasParameters/.test(JSON.stringify(member?.properties?.name ?? member?.$ref));
  const fewer = JSON.parse(JSON.stringify(now), (_, value) =>
    Array.isArray(value) ? value.filter((member) => !isOas(member)) : value,
  );
  expect(breaks(fewer, now)).toEqual([]);
  expect(breaks(now, fewer)).not.toEqual([]);
});

it('tells breaks from additions', () => {
  const { paths, ...rest } = read('released');
  const small = { ...rest, paths: { '/risk': paths['/v1/models/{id}/risk'] } };
  const after = (change: (schemas, document) => void) => {
    const document = structuredClone(small);
    change(document.components.schemas, document);
    return breaks(small, document);
  };
  expect(
    after(({ Risk, RiskRequest }) => (Risk.properties.extra = RiskRequest.properties.extra = { type: 'number' })),
  ).toEqual([]);
  expect(after(({ Risk }) => delete Risk.properties.volatility)).not.toEqual([]);
  expect(after(({ RiskRequest }) => delete RiskRequest.properties.level)).not.toEqual([]);
  expect(after(({ RiskRequest }) => (RiskRequest.properties.horizon.maximum = 5))).not.toEqual([]);
  expect(after((_, document) => (document.paths = {}))).not.toEqual([]);
});
