// Writes the client's types from the OpenAPI document.
import { readFileSync, writeFileSync } from 'node:fs';
import openapiTypes, { astToString } from 'openapi-typescript';
import { packageFile } from '../src/core/files.js';
import type { ApiDocument, Schema } from '../src/http/document/model.js';
import { withoutOutline } from '../src/http/document/outlines.js';

// The document gives a pair as an array of two items, which TypeScript can know as a tuple.
const withTuple = (node: Schema | null): unknown =>
  node?.minItems === 2 && node.maxItems === 2 ? { ...node, items: false, prefixItems: [node.items, node.items] } : node;
const document = JSON.parse(readFileSync(packageFile('openapi/openapi.json'), 'utf8'), (key, node) =>
  withTuple(withoutOutline(key, node) as Schema),
);
// The client's types have always had a fault under these names.
const { Fault } = document.components.responses;
document.components.responses = { RequestFault: Fault, ServiceFault: Fault };
for (const { responses } of Object.values((document as ApiDocument).paths).flatMap(Object.values)) {
  delete responses.default;
  responses['4XX'] = { $ref: '#/components/responses/RequestFault' };
  responses['5XX'] = { $ref: '#/components/responses/ServiceFault' };
}
// A field with a default may be left out of a request.
const types = await openapiTypes(document, { defaultNonNullable: false });
const heading = '// Generated from openapi/openapi.json by `npm run openapi`. Do not edit.\n';
// With this, a program that asks for no form can read `covariance` from an answer of either form without narrowing it.
const source = astToString(types).replace(/^( +)Compact\w*Forecast: \{$/gm, '$&\n$1    covariance: never;');
writeFileSync(packageFile('src/client/schema.generated.ts'), heading + source);
