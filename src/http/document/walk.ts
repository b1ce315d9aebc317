// Ways through the schemas of a document.
import { REFERENCE, type ApiDocument, type Message, type Schema } from './model.js';

export const pascalCase = (name: string): string =>
  name.replace(/(?:^|[^a-z\d]+)([a-z\d])/gi, (_, letter: string) => letter.toUpperCase());

export const referenceTo = (name: string): Schema => ({ $ref: REFERENCE + name });

export const follow = ({ components }: ApiDocument, schema: Schema): Schema =>
  schema.$ref ? components.schemas[schema.$ref.slice(REFERENCE.length)] : schema;

export const membersOf = (schema: Schema): Schema[] => schema.anyOf ?? schema.oneOf ?? [];

export const isNull = ({ type }: Schema): boolean => type === 'null';

/** A type that is merely nullable is none. */
export const isUnion = (schema: Schema): boolean => membersOf(schema).filter((member) => !isNull(member)).length > 1;

/** A schema with the name of its place, such as `RiskRequestScenarios`. */
export type Placed = [name: string, schema: Schema];

function childrenOf([name, schema]: Placed): Placed[] {
  const { properties = {}, items, prefixItems = [], additionalProperties } = schema;
  const inner = [items, ...prefixItems, additionalProperties, ...membersOf(schema)];
  return [
    ...Object.entries(properties).map(([key, child]): Placed => [name + pascalCase(key), child]),
    ...inner.flatMap((child): Placed[] => (typeof child === 'object' ? [[name, child]] : [])),
  ];
}

/** Each schema, then those written inside it as the caller has left it. References are not followed. */
export function* walk(roots: Iterable<Placed>): Iterable<Placed> {
  for (const root of roots) {
    yield root;
    yield* walk(childrenOf(root));
  }
}

const schemasOf = (name: string, message?: Message): Placed[] =>
  Object.values(message?.content ?? {}).map(({ schema }) => [name, schema]);

/** The schemas that operations hold directly, for what is sent and for what is answered. */
export function operationSchemas({ paths, components }: ApiDocument): { requests: Placed[]; replies: Placed[] } {
  const requests: Placed[] = [];
  const replies = Object.entries(components.responses ?? {}).flatMap(([name, reply]) => schemasOf(name, reply));
  const operations = Object.values(paths).flatMap((methods) => Object.values(methods));
  for (const { operationId, parameters = [], requestBody, responses } of operations) {
    const operation = pascalCase(operationId);
    for (const { name, schema } of parameters) requests.push([operation + pascalCase(name), schema]);
    requests.push(...schemasOf(`${operation}Body`, requestBody));
    for (const reply of Object.values(responses)) replies.push(...schemasOf(`${operation}Reply`, reply));
  }
  return { requests, replies };
}

export function everySchema(document: ApiDocument): Iterable<Placed> {
  const { requests, replies } = operationSchemas(document);
  return walk([...Object.entries(document.components.schemas), ...requests, ...replies]);
}

/** Every schema that a reply can hold, through references too. */
export function replySchemas(document: ApiDocument): Set<Schema> {
  const reached = new Set(operationSchemas(document).replies.map(([, schema]) => schema));
  for (const schema of reached) {
    reached.add(follow(document, schema));
    for (const [, child] of childrenOf(['', schema])) reached.add(child);
  }
  return reached;
}
