import { z } from 'zod';
import { estimators } from '../../estimators/registry.js';
import { REFERENCE, type ApiDocument, type Schema } from './model.js';
import { pascalCase, referenceTo } from './walk.js';

/** A schema with an id becomes a component. */
const parametersSchema = z
  .union([
    ...estimators.map(({ name, parameters }) => parameters.meta({ id: `${pascalCase(name)}Parameters` })),
    // What sample gives without a Student-t, and all that it gave in release 0.2.0.
    z.strictObject({}).meta({ id: 'NoParameters' }),
  ])
  .meta({ id: 'ModelParameters', description: 'What the model estimated. Its form follows from the model’s name.' });

/** One object with the fields of every model, since a client could not tell the members of a union apart. */
function withModelDiagnostics(shared: Schema): Schema {
  const fields = new Map<string, { schema: Schema; models: string[] }>();
  for (const { name, diagnostics = {} } of estimators)
    for (const [field, type] of Object.entries(diagnostics)) {
      const { $schema, ...schema } = z.toJSONSchema(type) as Schema;
      fields.set(field, { schema, models: [...(fields.get(field)?.models ?? []), name] });
    }
  const properties = { ...shared.properties };
  for (const [field, { schema, models }] of fields)
    properties[field] = { ...schema, description: `From ${models.join(', ')}. ${schema.description ?? ''}`.trim() };
  return { ...shared, description: 'How the fit went. An optional field names the models that give it.', properties };
}

/** The routes know a fit's options, parameters and diagnostics only as objects. The registry knows their forms. */
export function typeModelFields({ components: { schemas } }: ApiDocument): void {
  for (const { properties } of [
    schemas.FitResult,
    schemas.CompactFitResult,
    schemas.FittedModel,
    schemas.BacktestResult.properties?.models.items ?? {},
  ]) {
    if (!properties?.model) throw new Error('A schema that should describe a model does not.');
    properties.model = { $ref: `${REFERENCE}ModelOptionsInput`, description: properties.model.description };
    properties.parameters &&= { $ref: `${REFERENCE}${parametersSchema.meta()?.id}` };
  }
  const shared = schemas.FitResult.properties?.diagnostics as Schema;
  const written = JSON.stringify(shared);
  for (const { properties } of Object.values(schemas))
    if (properties && JSON.stringify(properties.diagnostics) === written)
      properties.diagnostics = referenceTo('Diagnostics');
  schemas.Diagnostics = withModelDiagnostics(shared);
}

/** A copy with components renamed, and without the bounds and patterns that only restate `integer` or `date-time`. */
function rewrite<Value>(value: Value, rename: (name: string) => string): Value {
  return JSON.parse(JSON.stringify(value), function (this: Schema, key: string, item: unknown): unknown {
    if (typeof item === 'string' && item.startsWith(REFERENCE)) return REFERENCE + rename(item.slice(REFERENCE.length));
    if (/^m..imum$/.test(key) && Math.abs(item as number) === Number.MAX_SAFE_INTEGER) return undefined;
    return key === 'pattern' && this.format === 'date-time' ? undefined : item;
  }) as Value;
}

function namesIn(value: unknown): string[] {
  return [...JSON.stringify(value).matchAll(/"#\/components\/schemas\/([^"]+)"/g)].map(([, name]) => name);
}

/**
 * The generator writes each component twice, as `X` for replies and `XInput` for requests. This keeps those that an
 * operation reaches, and the suffix only where both are reached and they differ.
 */
export function tidyComponents(document: ApiDocument): ApiDocument {
  const { schemas, responses } = document.components;
  const used = new Set(namesIn([document.paths, responses]));
  for (const name of used) namesIn(schemas[name]).forEach((inner) => used.add(inner));
  const plain = (name: string): string => name.replace(/Input$/, '');
  const outline = (name: string): string => JSON.stringify(rewrite(schemas[name], plain));
  const differs = (name: string): boolean =>
    name !== plain(name) &&
    used.has(plain(name)) &&
    (outline(name) !== outline(plain(name)) ||
      namesIn(schemas[name]).some((inner) => inner !== name && differs(inner)));
  const rename = (name: string): string => (differs(name) ? name : plain(name));
  const kept = Object.fromEntries([...used].sort().map((name) => [rename(name), schemas[name]]));
  return rewrite({ ...document, components: { ...document.components, schemas: kept } }, rename);
}
