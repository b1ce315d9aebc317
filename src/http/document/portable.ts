// Restates the schemas in the part of JSON Schema that generators for Python, Java and C# understand.
// scripts/openapi-rules.js checks the outcome.
import type { ApiDocument, Schema } from './model.js';
import { nameUnions } from './unions.js';
import { everySchema, replySchemas } from './walk.js';

const MOST_INT32 = 2 ** 31 - 1;

/** Without a format, a generator may choose a decimal or a single-precision type, and 32 bits for an integer. */
function stateWidth(schema: Schema): void {
  const types = [schema.type].flat();
  if (types.includes('number')) schema.format = 'double';
  if (types.includes('integer') && (schema.maximum as number) > MOST_INT32) schema.format = 'int64';
}

/** A tuple of like items is an array, and Zod has given its length. */
function flattenTuple(schema: Schema): void {
  if (new Set(schema.prefixItems?.map((item) => JSON.stringify(item))).size !== 1) return;
  schema.items = schema.prefixItems?.[0];
  delete schema.prefixItems;
}

/** Generators write a default into code, which they can do only for a scalar. The service fills in the others. */
function moveCompoundDefault(schema: Schema): void {
  if (typeof schema.default !== 'object' || schema.default === null) return;
  if (Object.keys(schema.default).length > 0)
    schema.description = `${schema.description ?? ''} Default: \`${JSON.stringify(schema.default)}\`.`.trim();
  schema['x-default'] = schema.default;
  delete schema.default;
}

export function makePortable(document: ApiDocument): ApiDocument {
  nameUnions(document);
  for (const [, schema] of everySchema(document))
    for (const restate of [stateWidth, flattenTuple, moveCompoundDefault]) restate(schema);
  // A later release may add a field to any reply.
  for (const schema of replySchemas(document))
    if (schema.additionalProperties === false) delete schema.additionalProperties;
  return document;
}
