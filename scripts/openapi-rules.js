// Redocly rules that keep the API's document fit for client generators. docs/generated-clients.md gives the reasons.
const REFERENCE = '#/components/schemas/';

const pascalCase = (name) => name.replace(/(?:^|[^a-z\d]+)([a-z\d])/gi, (_, letter) => letter.toUpperCase());
const isObject = (value) => typeof value === 'object' && value !== null;
const hasType = (schema, type) => [schema.type].flat().includes(type);
const allMembers = (schema) => schema.anyOf ?? schema.oneOf ?? [];
const isClass = (schema) => hasType(schema, 'object') || 'enum' in schema;

/** The members of a union. A type that is merely nullable has none. */
function membersOf(schema) {
  const members = allMembers(schema).filter(({ type }) => type !== 'null');
  return members.length > 1 ? members : [];
}

/** A rule from a function that says what is wrong with a schema, if anything is. */
const forEachSchema = (faultOf) => () => ({
  Schema(schema, { report, resolve }) {
    const message = faultOf(schema, (node) => resolve(node).node);
    if (message) report({ message });
  },
});

function discriminatorFault(union, follow) {
  const members = membersOf(union);
  const constantOf = (member, field) => follow(member).properties?.[field]?.const;
  const tags = (follow(members[0] ?? {}).required ?? []).filter((field) =>
    members.every((member) => follow(member).required?.includes(field) && constantOf(member, field) !== undefined),
  );
  const tag = tags.find((field) => new Set(members.map((member) => constantOf(member, field))).size === members.length);
  if (!tag) return false;
  const { propertyName, mapping = {} } = union.discriminator ?? {};
  const mapped = members.every((member) => member.$ref && mapping[constantOf(member, tag)] === member.$ref);
  return !(propertyName === tag && mapped) && `Give it a discriminator that maps each "${tag}".`;
}

function orderFault(union, follow) {
  const demands = (union.discriminator ? [] : (union.anyOf ?? []))
    .map(follow)
    .flatMap(({ properties, required = [] }) => (properties ? [required] : []));
  const hides = (first, later) => first.length < later.length && first.every((field) => later.includes(field));
  return (
    demands.some((first, k) => demands.slice(k + 1).some((later) => hides(first, later))) &&
    'A client takes the first member that fits: put one that requires more fields earlier.'
  );
}

const isNullable = (members = []) => members.length === 2 && members.some(({ type }) => type === 'null');

/** The members of a union stand under anyOf, and each place that holds one has its outline as the only oneOf. */
const outlinedUnions = () => {
  const check = (uses, { report, resolve }) => {
    for (const use of uses.filter(isObject))
      if (membersOf(resolve(use).node).length > 0 && !(use.anyOf && use.oneOf?.length === 1))
        report({ message: 'Where a union is used, put its members under anyOf and one outline under oneOf.' });
  };
  return {
    Schema: ({ properties = {}, items, additionalProperties }, context) =>
      check([...Object.values(properties), items, additionalProperties], context),
    MediaType: ({ schema }, context) => check([schema], context),
  };
};

const plainComponents = () => ({
  NamedSchemas(schemas, { report }) {
    for (const [name, { oneOf }] of Object.entries(schemas))
      if (oneOf) report({ message: `${name} has a oneOf, so NSwag would refer to a class that it does not write.` });
  },
});

const plainStatuses = () => ({
  Responses(responses, { report }) {
    if (!responses.default || Object.keys(responses).some((status) => /X/i.test(status)))
      report({ message: 'Describe the faults under default, and not under a range such as 4XX.' });
  },
});

function fieldNamesFault({ properties = {} }) {
  const names = Object.keys(properties).map((name) => pascalCase(name).toLowerCase());
  return new Set(names).size < names.length && 'Two fields would get the same name in a class.';
}

const openReplies = () => ({
  Response(response, { report, resolve }) {
    const reached = new Set(Object.values(response.content ?? {}).map(({ schema }) => schema));
    for (const schema of reached) {
      const { properties = {}, items, additionalProperties } = schema;
      if (additionalProperties === false)
        report({ message: `A reply must be open to new fields, but { ${Object.keys(properties)} } is closed.` });
      const inner = [resolve(schema).node, ...Object.values(properties), items, additionalProperties];
      for (const child of [...inner, ...allMembers(schema)].filter(isObject)) reached.add(child);
    }
  },
});

/** A generator names an inline object or enum after its parent and its field, and drops one whose name is taken. */
const distinctClassNames = () => ({
  NamedSchemas(schemas, { report }) {
    const taken = new Set();
    const claim = (name, schema) => {
      if (isClass(schema) && taken.has(name)) report({ message: `Two classes would be named ${name}.` });
      if (isClass(schema)) taken.add(name);
      for (const [field, child] of Object.entries(schema.properties ?? {})) claim(name + pascalCase(field), child);
      if (isObject(schema.items)) claim(`${name}Item`, schema.items);
      allMembers(schema).forEach((member, k) => claim(`${name}Type${k}`, member));
    };
    for (const [name, schema] of Object.entries(schemas)) claim(name, schema);
  },
});

const rules = {
  'named-members': forEachSchema(
    (schema) => membersOf(schema).some(isClass) && `An object or enum in a union must be a reference to ${REFERENCE}.`,
  ),
  discriminators: forEachSchema(discriminatorFault),
  'widest-member-last': forEachSchema(orderFault),
  'outlined-unions': outlinedUnions,
  'plain-components': plainComponents,
  'plain-nulls': forEachSchema(
    ({ anyOf }) => isNullable(anyOf) && 'Put "null" in the list of types, and not in anyOf.',
  ),
  'plain-statuses': plainStatuses,
  'plain-arrays': forEachSchema(
    (schema) =>
      hasType(schema, 'array') && (schema.prefixItems || !isObject(schema.items)) && 'Give an array one type of item.',
  ),
  'number-formats': forEachSchema(
    (schema) =>
      (hasType(schema, 'number') && schema.format !== 'double' && 'A number must have the format double.') ||
      (hasType(schema, 'integer') && schema.maximum >= 2 ** 31 && schema.format !== 'int64' && 'This needs int64.'),
  ),
  'scalar-defaults': forEachSchema(
    (schema) =>
      [schema, ...Object.values(schema.properties ?? {})].some((node) => isObject(node.default)) &&
      'A default that is an object or an array goes in x-default.',
  ),
  'no-titles': forEachSchema((schema) => 'title' in schema && 'A title would replace the name of the class.'),
  'distinct-field-names': forEachSchema(fieldNamesFault),
  'distinct-class-names': distinctClassNames,
  'open-replies': openReplies,
};

export default function clientRules() {
  const asErrors = Object.fromEntries(Object.keys(rules).map((name) => [`clients/${name}`, 'error']));
  return { id: 'clients', rules: { oas3: rules }, configs: { all: { rules: asErrors } } };
}
