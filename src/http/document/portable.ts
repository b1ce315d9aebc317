// Restates the schemas in the part of JSON Schema that generators for Python, Java and C# understand.
// scripts/openapi-rules.js checks the outcome.
import type { ApiDocument, Schema } from './model.js';
import { outlineUnions } from './outlines.js';
import { nameUnions } from './unions.js';
import { everySchema, isNull, isUnion, membersOf, replySchemas } from './walk.js';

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

/** NSwag makes an empty class of an `anyOf` with null. It reads a list of types, and a `oneOf` for a reference. */
function restateNullable(schema: Schema): void {
  const [own, ...others] = membersOf(schema).filter((member) => !isNull(member));
  if (!schema.anyOf || others.length > 0) return;
  const nothing = { type: 'null' };
  delete schema.anyOf;
  if (own.$ref) schema.oneOf = [own, nothing];
  else if (isUnion(own)) Object.assign(schema, { anyOf: [...membersOf(own), nothing] });
  else {
    const { const: only, ...rest } = own;
    const words = (own.enum ?? (only === undefined ? undefined : [only])) as unknown[] | undefined;
    Object.assign(schema, { ...rest, ...schema, type: [own.type, 'null'].flat() }, words && { enum: [...words, null] });
  }
}

export function makePortable(document: ApiDocument): ApiDocument {
  for (const [, schema] of everySchema(document)) restateNullable(schema);
  nameUnions(document);
  for (const [, schema] of everySchema(document))
    for (const restate of [stateWidth, flattenTuple, moveCompoundDefault]) restate(schema);
  // A later release may add a field to any reply.
  for (const schema of replySchemas(document))
    if (schema.additionalProperties === false) delete schema.additionalProperties;
  outlineUnions(document);
  const { components } = document;
  components.schemas = Object.fromEntries(Object.entries(components.schemas).sort(([a], [b]) => (a < b ? -1 : 1)));
  return document;
}
