// Generators make a class of each member of a union. They need its name, and a way to tell it from the others.
import type { ApiDocument, Schema } from './model.js';
import { follow, isUnion, membersOf, operationSchemas, pascalCase, referenceTo, walk } from './walk.js';

const tagValue = (member: Schema, field: string): unknown => member.properties?.[field]?.const;

/** The required field that holds a different constant in each member. */
function tagOf(members: Schema[]): string | undefined {
  return members[0].required?.find(
    (field) =>
      members.every((member) => member.required?.includes(field) && typeof tagValue(member, field) === 'string') &&
      new Set(members.map((member) => tagValue(member, field))).size === members.length,
  );
}

/** What a member adds to its union's name, if it is of a kind that becomes a class. */
function suffixOf(member: Schema, members: Schema[], tag?: string): string | undefined {
  if (tag) return pascalCase(tagValue(member, tag) as string);
  if (member.enum) return 'Keyword';
  if (member.type !== 'object') return undefined;
  if (!member.properties) return 'Map';
  const others = members.filter((other) => other !== member);
  const own = member.required?.find((field) => others.every(({ properties }) => !properties?.[field]));
  return own ? `With${pascalCase(own)}` : 'Object';
}

/** Makes a component of the schema. Generators would name its class after a title, which need not be unique. */
function addComponent({ components: { schemas } }: ApiDocument, name: string, { title, ...schema }: Schema): Schema {
  if (name in schemas && JSON.stringify(schemas[name]) !== JSON.stringify(schema))
    throw new Error(`Two schemas would be named ${name}. Give one of them an id, with .meta({ id }).`);
  schemas[name] ??= schema;
  return referenceTo(name);
}

function nameMembers(document: ApiDocument, name: string, union: Schema): void {
  const given = membersOf(union);
  const members = given.map((member) => follow(document, member));
  const tag = tagOf(members);
  const named = given.map((member) => {
    const suffix = member.$ref ? undefined : suffixOf(member, members, tag);
    return suffix ? addComponent(document, name + suffix, member) : member;
  });
  delete union.oneOf;
  delete union.anyOf;
  if (tag) {
    const mapping = Object.fromEntries(members.map((member, k) => [tagValue(member, tag), named[k].$ref]));
    Object.assign(union, { anyOf: named, discriminator: { propertyName: tag, mapping } });
    return;
  }
  // Without a tag a client takes the first member that fits, and an open object fits any that has more fields.
  const demands = (member: Schema): number => follow(document, member).required?.length ?? 0;
  union.anyOf = named.sort((a, b) => demands(b) - demands(a));
}

/** Leaves a reference in the place of a union of objects, with what is said of that place. */
function nameUnion(document: ApiDocument, name: string, union: Schema): void {
  if (!membersOf(union).every((member) => follow(document, member).properties)) return;
  const { anyOf, discriminator } = union;
  delete union.anyOf;
  delete union.discriminator;
  Object.assign(union, addComponent(document, name, { anyOf, discriminator }));
}

/** Names the members of every union, and each union of objects. */
export function nameUnions(document: ApiDocument): void {
  const { schemas } = document.components;
  const { requests, replies } = operationSchemas(document);
  const inOperations = [...requests, ...replies];
  // A member that becomes a component may hold unions of its own.
  const done = new Set<string>();
  for (let roots = [...inOperations, ...Object.entries(schemas)]; roots.length > 0;) {
    for (const [name] of roots.filter(([name, schema]) => schemas[name] === schema)) done.add(name);
    for (const [name, schema] of walk(roots)) {
      if (!isUnion(schema)) continue;
      nameMembers(document, name, schema);
      if (schemas[name] !== schema) nameUnion(document, name, schema);
    }
    roots = Object.entries(schemas).filter(([name]) => !done.has(name));
  }
}
