// Controls for a JSON Schema. A control left empty sends nothing, so the service's default applies.
import { box, element } from '../dom.js';
import { words } from '../format.js';
import type { JsonSchema } from '../types.js';
import { chooser, field } from '../widgets.js';

export interface Form<Value = Record<string, unknown>> {
  node: HTMLElement;
  read(): Value;
}

/** Follows a `$ref` into the root's `$defs`. */
export function resolve(schema: JsonSchema, root: JsonSchema): JsonSchema {
  const { $ref, ...rest } = schema;
  return $ref ? { ...resolve(root.$defs?.[$ref.replace('#/$defs/', '')] ?? {}, root), ...rest } : schema;
}

/** A field that may also be null gets the control of its other form. */
function withoutNull(schema: JsonSchema): JsonSchema {
  const { anyOf = [], ...rest } = schema;
  const others = anyOf.filter(({ type }) => type !== 'null');
  return others.length === 1 ? { ...others[0], ...rest } : schema;
}

function display(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value) && value.every((item) => typeof item !== 'object')) return value.join(', ');
  return typeof value === 'string' && !/^\s*$/.test(value) ? value : JSON.stringify(value);
}

/** JSON if it parses, else a list if it may be one, else the text. The service refuses what does not fit. */
export function parseEntry(text: string, schema: JsonSchema): unknown {
  const branches = schema.anyOf ?? schema.oneOf ?? [schema];
  if (branches.every(({ type }) => type === 'string')) return text;
  const list = branches.find(({ type }) => type === 'array');
  if (list && !text.trim().startsWith('[') && (branches.length === 1 || text.includes(',')))
    return text.split(',').map((item) => parseEntry(item.trim(), list.items ?? {}));
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function choiceControl(choices: unknown[], preset: unknown): Form<unknown> {
  const values = preset === undefined ? [undefined, ...choices] : choices;
  const node = chooser(
    '',
    values.map((value) => (value === undefined ? 'not set' : display(value))),
  );
  node.ariaLabel = null;
  node.selectedIndex = values.indexOf(preset);
  return { node, read: () => (values[node.selectedIndex] === preset ? undefined : values[node.selectedIndex]) };
}

/** How to write a value that is not one word or number. */
function sampleOf({ type, items, oneOf = [], anyOf }: JsonSchema): string {
  if (anyOf) return anyOf.flatMap((branch) => branch.enum ?? (sampleOf(branch) || [])).join(', ');
  if (items?.properties)
    return `JSON: [{${Object.keys(items.properties)
      .map((key) => `"${key}": …`)
      .join(', ')}}]`;
  if (type === 'array') return items?.type === 'array' ? '[[…], …]' : 'separated by commas';
  const [tag] = Object.entries(oneOf.at(-1)?.properties ?? {});
  return tag ? `JSON: ${JSON.stringify({ [tag[0]]: tag[1].const })}` : '';
}

function control(schema: JsonSchema, required: boolean): Form<unknown> {
  const choices = schema.type === 'boolean' ? [false, true] : schema.enum;
  if (choices) return choiceControl(choices, schema.default);
  const placeholder = schema.default === undefined ? sampleOf(schema) : display(schema.default);
  const node = element('input', { placeholder, required, spellcheck: false, autocomplete: 'off' });
  if (schema.type !== 'number' && schema.type !== 'integer')
    return { node, read: () => (node.value === '' ? undefined : parseEntry(node.value, schema)) };
  Object.assign(node, {
    type: 'number',
    step: schema.type === 'integer' ? '1' : 'any',
    min: schema.minimum ?? schema.exclusiveMinimum ?? '',
    max: schema.maximum ?? schema.exclusiveMaximum ?? '',
  });
  return { node, read: () => (node.value === '' ? undefined : node.valueAsNumber) };
}

export function schemaForm(schema: JsonSchema, root: JsonSchema = schema): Form {
  const parts = Object.entries(schema.properties ?? {}).map(([name, given]) => {
    const property = withoutNull(resolve(given, root));
    if (property.properties) {
      const inner = schemaForm(property, root);
      const node = element('fieldset', {}, element('legend', {}, words(name)), inner.node);
      return { name, node, read: () => (Object.keys(inner.read()).length > 0 ? inner.read() : undefined) };
    }
    // A field of a nested object is required only if the object is sent at all.
    const { node, read } = control(property, schema === root && !!schema.required?.includes(name));
    node.setAttribute('name', name);
    return { name, node: field(words(name), node, property.description?.replaceAll('`', '')), read };
  });
  return {
    node: box('fields', ...parts.map(({ node }) => node)),
    read: () => Object.fromEntries(parts.map(({ name, read }) => [name, read()]).filter(([, v]) => v !== undefined)),
  };
}
