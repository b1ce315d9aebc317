// C# has no unions. NSwag reads an `anyOf` as an empty class, and a `oneOf` as its first member. So each use of a union
// gets, as its only `oneOf`, an outline that every member fits. That leaves the valid values as they are.
import { REFERENCE, type ApiDocument, type Schema } from './model.js';
import { everySchema, follow, isNull, isUnion, membersOf, pascalCase, referenceTo } from './walk.js';

const distinct = <Item>(items: Item[]): Item[] => [...new Set(items)];

const outlineName = ({ $ref = '' }: Schema): string => `Any${$ref.slice(REFERENCE.length)}`;

/** The narrowest plain schema that all of these fit, without their bounds and defaults. */
function outlineOf(document: ApiDocument, schemas: Schema[]): Schema {
  const [$ref, ...others] = distinct(schemas.map((schema) => schema.$ref));
  const shared = $ref && others.length === 0 ? follow(document, { $ref }) : undefined;
  if (shared && !isUnion(shared)) return { $ref };
  if (shared && outlineOf(document, membersOf(shared)).properties) return referenceTo(outlineName({ $ref }));
  const open = (schema: Schema): Schema[] => {
    const own = follow(document, schema);
    return membersOf(own).length > 0 ? membersOf(own).flatMap(open) : [own];
  };
  const all = schemas.flatMap(open);
  const members = all.filter((member) => !isNull(member));
  const types = distinct(all.flatMap(({ type }) => [type].flat()));
  const nullable = types.includes('null');
  const kinds = types.filter((type) => type !== 'null' && (type !== 'integer' || !types.includes('number')));
  if (kinds.length !== 1 || !kinds[0]) return {};
  const outline: Schema = { type: nullable ? [kinds[0], 'null'] : kinds[0] };
  const words = members.map((member) => (member.enum ?? ('const' in member ? [member.const] : undefined)) as unknown[]);
  if (kinds[0] === 'string' && !nullable && words.every(Boolean)) outline.enum = distinct(words.flat());
  if (kinds[0] === 'number') outline.format = 'double';
  if (kinds[0] === 'integer' && members.some(({ format }) => format)) outline.format = 'int64';
  if (kinds[0] === 'array')
    outline.items = outlineOf(
      document,
      members.map(({ items = {} }) => items),
    );
  const fields = kinds[0] === 'object' ? fieldsOf(document, members) : {};
  return fields ? { ...outline, ...fields } : {};
}

/** Every member's fields. Only those that all require are required. Nothing if no class could hold them. */
function fieldsOf(document: ApiDocument, members: Schema[]): Schema | undefined {
  const maps = members.flatMap(({ properties, additionalProperties: rest }) => (properties ? [] : [rest as Schema]));
  if (maps.length > 0)
    return maps.length < members.length ? undefined : { additionalProperties: outlineOf(document, maps) };
  const names = distinct(members.flatMap(({ properties = {} }) => Object.keys(properties)));
  if (distinct(names.map((name) => pascalCase(name).toLowerCase())).length < names.length) return undefined;
  const fieldOf = (name: string): Schema =>
    outlineOf(
      document,
      members.flatMap<Schema>(({ properties }) => properties?.[name] ?? []),
    );
  const required = names.filter((name) => members.every((member) => member.required?.includes(name)));
  return {
    properties: Object.fromEntries(names.map((name) => [name, fieldOf(name)])),
    ...(required.length > 0 && { required }),
  };
}

export function outlineUnions(document: ApiDocument): void {
  const { schemas } = document.components;
  const components = new Set(Object.values(schemas));
  const all = [...everySchema(document)].map(([, schema]) => schema);
  const uses = all.filter((schema) => !components.has(schema) && isUnion(follow(document, schema)));
  const outlines = uses.map((use) => outlineOf(document, [use]));
  for (const [name, union] of Object.entries(schemas).filter(([, schema]) => isUnion(schema))) {
    const outline = outlineOf(document, membersOf(union));
    const description = `The fields of every kind of ${name} in one class, for a language without unions.`;
    if (outline.properties) schemas[outlineName(referenceTo(name))] = { description, ...outline };
  }
  uses.forEach((use, k) => {
    Object.assign(use, { anyOf: use.anyOf ?? [{ $ref: use.$ref }], oneOf: [outlines[k]] });
    delete use.$ref;
  });
}

/** A reviver for `JSON.parse` that takes the outlines out again. */
export function withoutOutline(key: string, node: Schema | null): unknown {
  if (/^Any[A-Z]/.test(key)) return undefined;
  if (!node?.anyOf || !node.oneOf) return node;
  const { anyOf, oneOf: _, ...rest } = node;
  return { ...rest, ...(anyOf.length > 1 ? { anyOf } : anyOf[0]) };
}
