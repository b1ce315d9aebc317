// What a change of a JSON Schema breaks for a program written against the old one. Additions break nothing.
import { isDeepStrictEqual } from 'node:util';

/** Whether the program sends values of the schema, or receives them. */
export type Flow = 'sent' | 'received';

const isNothing = ({ type }) => type === 'null' || type === 'undefined';
const under = (place: string, breaks: string[]) => breaks.map((text) => `${place} ${text}`);
const fewest = (lists: string[][]) => lists.reduce((best, list) => (list.length < best.length ? list : best));
const label = (member) => JSON.stringify(member.const ?? tagOf(member) ?? member.type ?? 'anything');

/** The constant that tells an object from the others of its union. */
const tagOf = ({ properties }) => (properties?.name ?? properties?.type ?? properties?.against)?.const;

export const follow = (root, node) =>
  node.$ref
    ? follow(
        root,
        node.$ref
          .split('/')
          .slice(1)
          .reduce((parent, key) => parent[key], root),
      )
    : node;

/** A schema as a union whose members each have one type, and at most one constant. */
function members(root, given) {
  const schema = follow(root, given);
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.flatMap((member) => members(root, member));
  if (schema.enum)
    return schema.enum.map((value) => ({ type: value === null ? 'null' : typeof value, const: value ?? undefined }));
  // No limit applies to null.
  return [schema.type]
    .flat()
    .map((type) => (type === 'null' ? { type } : Array.isArray(schema.type) ? { ...schema, type } : schema));
}

const fits = (inner, outer) =>
  !outer.type || inner.type === outer.type || (inner.type === 'integer' && outer.type === 'number');

function narrowedLimits(before, after) {
  const narrowed = (key: string) => {
    if (after[key] === undefined || after[key] === before[key]) return false;
    if (/^(min|exclusiveMin)/.test(key)) return !((before[key] ?? before.exclusiveMinimum) >= after[key]);
    if (/^(max|exclusiveMax)/.test(key)) return !((before[key] ?? before.exclusiveMaximum) <= after[key]);
    // These two say only how every number was always read, and that an integer may need more than 32 bits.
    if (key === 'format' && !before.format && ['double', 'int64'].includes(after.format)) return false;
    return ['pattern', 'format', 'multipleOf'].includes(key);
  };
  return before.const === undefined
    ? Object.keys(after)
        .filter(narrowed)
        .map((key) => `has a stricter ${key}`)
    : [];
}

/** Compares schemas of two documents, in which their `$ref`s are looked up. */
export class Comparison {
  private readonly known = { sent: new Map(), received: new Map() };

  constructor(
    private readonly released: object,
    private readonly current: object,
  ) {}

  breaks(before, after, flow: Flow): string[] {
    const [old, now] = [members(this.released, before), members(this.current, after)];
    const strangers = flow === 'sent' ? [] : now.filter((member) => !old.some((known) => fits(member, known)));
    const lost = old.flatMap((member) => {
      if (flow === 'received' && (isNothing(member) || !member.type)) return [];
      const heirs = now.filter((heir) => this.mayStandFor(member, heir, flow));
      if (heirs.length === 0) return [`has lost ${label(member)}`];
      const breaks = fewest(heirs.map((heir) => this.remembered(member, heir, flow)));
      return old.length > 1 && tagOf(member) ? under(label(member), breaks) : breaks;
    });
    return [...strangers.map((member) => `may now be ${label(member)}`), ...lost];
  }

  /** A field or parameter, whose default counts too. */
  fieldBreaks(before, after, flow: Flow): string[] {
    const [old, now] = [before, after].map((field) => ('default' in field ? field.default : field['x-default']));
    const changed = flow === 'sent' && old !== undefined && !isDeepStrictEqual(old, now);
    return [...(changed ? ['has another default'] : []), ...this.breaks(before, after, flow)];
  }

  private mayStandFor(member, heir, flow: Flow) {
    if (!(flow === 'sent' ? fits(member, heir) : fits(heir, member))) return false;
    if (tagOf(member) && tagOf(heir) && tagOf(member) !== tagOf(heir)) return false;
    return (
      heir.const === undefined || heir.const === member.const || (flow === 'received' && member.const === undefined)
    );
  }

  /** Once for each pair, which also ends the descent into a type that holds itself. */
  private remembered(before, after, flow: Flow): string[] {
    if (!this.known[flow].has(before)) this.known[flow].set(before, new Map());
    const pairs = this.known[flow].get(before);
    if (!pairs.has(after)) pairs.set(after, []).set(after, this.memberBreaks(before, after, flow));
    return pairs.get(after);
  }

  private memberBreaks(before, after, flow: Flow): string[] {
    if (!after.type) return [];
    const inside = (place: string, old, now) => (old ? under(place, this.breaks(old, now ?? {}, flow)) : []);
    const rest = before.additionalProperties;
    return [
      ...(flow === 'sent' ? narrowedLimits(before, after) : []),
      ...this.propertyBreaks(before, after, flow),
      ...inside('[]', before.items, after.items),
      ...(before.prefixItems ?? []).flatMap((item, k) => inside(`[${k}]`, item, after.prefixItems?.[k] ?? after.items)),
      ...(rest && !after.additionalProperties
        ? ['has lost its free keys']
        : inside('*', rest, after.additionalProperties)),
      ...(before.signatures ?? []).flatMap((signature) =>
        after.signatures?.length
          ? fewest(after.signatures.map((heir) => this.callBreaks(signature, heir, flow)))
          : ['cannot be called'],
      ),
    ];
  }

  private propertyBreaks(before, after, flow: Flow): string[] {
    const [wasRequired, isRequired] = [before.required ?? [], after.required ?? []];
    const presence =
      flow === 'sent'
        ? isRequired.filter((key) => !wasRequired.includes(key)).map((key) => `${key} is now required`)
        : wasRequired
            .filter((key) => after.properties?.[key] && !isRequired.includes(key))
            .map((key) => `${key} may now be absent`);
    // The defaults of a model's own options may improve.
    const isModel = before.properties?.name?.const !== undefined;
    const changes = Object.entries(before.properties ?? {}).flatMap(([key, old]) => {
      const now = after.properties?.[key];
      if (!now) return [`${key} is gone`];
      return under(key, isModel ? this.breaks(old, now, flow) : this.fieldBreaks(old, now, flow));
    });
    return [...presence, ...changes];
  }

  /** Arguments flow against their function: a program sends them to a function that it has received. */
  private callBreaks(before, after, flow: Flow): string[] {
    const against = flow === 'sent' ? 'received' : 'sent';
    const demanded = after.parameters.some(({ optional }, k) => !optional && (before.parameters[k]?.optional ?? true));
    return [
      ...(demanded && against === 'sent' ? ['needs another argument'] : []),
      ...before.parameters.flatMap(({ schema }, k) =>
        under(
          `argument ${k + 1}`,
          after.parameters[k] ? this.breaks(schema, after.parameters[k].schema, against) : ['is gone'],
        ),
      ),
      ...under('result', this.breaks(before.returns, after.returns, flow)),
    ];
  }
}
