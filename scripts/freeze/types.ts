// The types that the package exports, written out as JSON Schema so that one comparison serves them and the API.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';

type Schema = Record<string, unknown>;

export interface Types {
  /** By entry point and name, as in `covaria/client CovariaClient`. */
  values: Record<string, Schema>;
  types: Record<string, Schema>;
  definitions: Schema[];
}

/** They are generated from the OpenAPI document, which has a guard of its own. */
const GENERATED = /^(paths|operations|components|api)$/;
/** Users get one from a function: its constructor takes internals. */
const NOT_CONSTRUCTED = 'FittedModel';

const PRIMITIVES: [ts.TypeFlags, string][] = [
  [ts.TypeFlags.StringLike, 'string'],
  [ts.TypeFlags.NumberLike, 'number'],
  [ts.TypeFlags.BooleanLike, 'boolean'],
  [ts.TypeFlags.Null, 'null'],
  [ts.TypeFlags.Undefined, 'undefined'],
  [ts.TypeFlags.Never, 'never'],
];

/** The source file behind each of the package's `exports`. */
function entryPoints(): [name: string, source: string][] {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as {
    exports: Record<string, { types?: string }>;
  };
  return Object.entries(exports).flatMap(([path, { types }]): [string, string][] =>
    types ? [[path.replace('.', 'covaria'), resolve(types.replace('dist/', '').replace('.d.ts', '.ts'))]] : [],
  );
}

/** The package's sources, and any programs that import it by name. */
export function openProgram(...users: string[]): ts.Program {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, resolve('.'));
  const paths = Object.fromEntries(entryPoints().map(([name, source]) => [name, [source]]));
  return ts.createProgram([...Object.values(paths).flat(), ...users], { ...options, paths, incremental: false });
}

class Describer {
  readonly definitions: Schema[] = [];
  private readonly places = new Map<ts.Type, number>();
  private readonly checker: ts.TypeChecker;

  constructor(program: ts.Program) {
    this.checker = program.getTypeChecker();
  }

  describe(given: ts.Type): Schema {
    const type = given.flags & ts.TypeFlags.Instantiable ? this.checker.getBaseConstraintOfType(given) : given;
    if (!type || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Void)) return {};
    if (type.isUnion()) return { anyOf: type.types.map((member) => this.describe(member)) };
    const primitive = PRIMITIVES.find(([flags]) => type.flags & flags)?.[1];
    if (primitive) return { type: primitive, const: type.isLiteral() ? type.value : undefined };
    if (!this.places.has(type)) {
      const place = this.definitions.push({}) - 1;
      this.places.set(type, place);
      this.definitions[place] = this.describeObject(type);
    }
    return { $ref: `#/definitions/${this.places.get(type)}` };
  }

  private describeObject(type: ts.Type): Schema {
    const { checker } = this;
    const name = type.getSymbol()?.name ?? '';
    const inner = (): Schema[] => checker.getTypeArguments(type as ts.TypeReference).map((item) => this.describe(item));
    if (checker.isTupleType(type)) return { type: 'array', prefixItems: inner() };
    if (checker.isArrayType(type)) return { type: 'array', items: inner()[0] };
    if (name === 'Promise') return { type: name, items: inner()[0] };
    if (!name.startsWith('__') && isForeign(type.getSymbol())) return { type: name };

    const members = checker.getPropertiesOfType(type).filter((member) => !isForeign(member) && isPublic(member));
    const rest = type.getStringIndexType();
    const signatures = [
      ...type.getCallSignatures(),
      ...(name === NOT_CONSTRUCTED ? [] : type.getConstructSignatures()),
    ];
    return {
      type: 'object',
      properties: Object.fromEntries(members.map((member) => [member.name, this.describeSymbol(member)])),
      required: members.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map((member) => member.name),
      additionalProperties: rest && this.describe(rest),
      signatures: signatures.map((signature) => ({
        parameters: signature.parameters.map((parameter) => this.describeParameter(parameter)),
        returns: this.describe(signature.getReturnType()),
      })),
    };
  }

  private describeParameter(parameter: ts.Symbol): Schema {
    const optional = this.checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration);
    return { optional, schema: this.describe(this.checker.getTypeOfSymbol(parameter)) };
  }

  describeSymbol(symbol: ts.Symbol): Schema {
    return GENERATED.test(symbol.name) ? {} : this.describe(this.checker.getTypeOfSymbol(symbol));
  }
}

function isForeign(symbol?: ts.Symbol): boolean {
  return symbol?.declarations?.some((node) => node.getSourceFile().fileName.includes('node_modules')) ?? false;
}

function isPublic({ valueDeclaration }: ts.Symbol): boolean {
  return (
    !valueDeclaration ||
    !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
  );
}

export function describeTypes(program: ts.Program): Types {
  const checker = program.getTypeChecker();
  const describer = new Describer(program);
  const found: Types = { values: {}, types: {}, definitions: describer.definitions };
  for (const [entry, source] of entryPoints()) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(source) as ts.SourceFile) as ts.Symbol;
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = `${entry} ${exported.name}`;
      if (symbol.flags & ts.SymbolFlags.Value) found.values[name] = describer.describeSymbol(symbol);
      else
        found.types[name] = GENERATED.test(exported.name)
          ? {}
          : describer.describe(checker.getDeclaredTypeOfSymbol(symbol));
    }
  }
  return found;
}
