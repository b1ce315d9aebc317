// Flags, and what their text stands for.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { z } from 'zod';
import type { ModelRequest } from '../estimators/catalogue.js';
import { readOptionsSchema, type ReadOptions } from '../ingest/options.js';

export type Fields = Record<string, unknown>;

export interface ServerFlags {
  url?: string;
  apiKey?: string;
}

export function parseNumber(text: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text))) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function parseUrl(text: string): string {
  const url = /^\w+:\/\//.test(text) ? text : `http://${text}`;
  if (!URL.canParse(url) || !/^https?:/.test(url))
    throw new InvalidArgumentError('It must be an address such as http://localhost:3000.');
  return url;
}

export const urlOption = (description: string): Option =>
  new Option('--url <address>', description).argParser(parseUrl);
export const apiKeyOption = (): Option => new Option('--api-key <key>', 'the server’s API key').env('COVARIA_API_KEY');

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Adds `key=value` to the fields. Dots in the key nest it, and the value is JSON or else text. */
export function parseSetting(text: string, fields: Fields = {}): Fields {
  const [, key, inner, value] = /^(\w+)(?:\.([\w.]+))?=(.*)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError(`${JSON.stringify(text)} must have the form key=value.`);
  return { ...fields, [key]: inner ? parseSetting(`${inner}=${value}`, fields[key] as Fields) : parseValue(value) };
}

/** `dcc`, `dcc:distribution=student,label=t` or the API's JSON. */
export function parseModel(text: string): ModelRequest {
  if (text.trimStart().startsWith('{')) {
    const model = parseValue(text);
    if (typeof model === 'string') throw new InvalidArgumentError('It is not valid JSON.');
    return model as ModelRequest;
  }
  const [, name, settings] = /^([^:]*):?(.*)$/s.exec(text) as string[];
  const fields = settings
    ? settings.split(/,(?=[\w.]+=)/).reduce((all: Fields, setting) => parseSetting(setting, all), {})
    : {};
  return { ...fields, name };
}

/** Names without options may come several to a flag. */
export function collectModels(text: string, earlier: ModelRequest[] = []): ModelRequest[] {
  return [...earlier, ...(/[:{]/.test(text) ? [text] : text.split(',')).map(parseModel)];
}

export const parseNames = (text: string): string[] => text.split(',').map((name) => name.trim());

/** `A=0.1,B=-0.2`. */
export function parsePairs(text: string): Record<string, number> {
  const pairs = text.split(',').map((pair): [string, number] => {
    const [, name, value] = /^(.+)=([^=]+)$/s.exec(pair.trim()) ?? [];
    if (!name) throw new InvalidArgumentError(`${JSON.stringify(pair)} must have the form ASSET=number.`);
    return [name, parseNumber(value)];
  });
  if (new Map(pairs).size < pairs.length) throw new InvalidArgumentError('It names an asset twice.');
  return Object.fromEntries(pairs);
}

export const defined = (fields: object): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

export const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A reader's options, as flags. */
export function addReadFlags(command: Command, options: z.ZodObject): void {
  const { properties = {} } = z.toJSONSchema(options);
  for (const [key, schema] of Object.entries(properties) as [string, z.core.JSONSchema.JSONSchema][]) {
    const description = String(schema.description)
      .replace(/^\w/, (letter) => letter.toLowerCase())
      .replace(/\.$/, '');
    const option = new Option(
      `${flagOf(key)} <${schema.type === 'integer' ? 'n' : schema.enum ? 'word' : 'text'}>`,
      description,
    );
    if (schema.enum) option.choices(schema.enum as string[]);
    if (schema.type === 'integer') option.argParser(parseNumber);
    command.addOption(option.helpGroup('Reading the file:'));
  }
}

export function addOutputFlags(command: Command, csv: Option): Command {
  return command
    .optionsGroup('Output:')
    .addOption(new Option('--json', 'the API’s result').conflicts('csv'))
    .addOption(csv)
    .option('-o, --output <file>', 'write to a file; the endings .json and .csv choose the form')
    .option('-q, --quiet', 'no progress bar, and no notes on how the file was read');
}

/** The flags that are fields of a schema. */
export function pickFields(flags: object, { shape }: z.ZodObject): Fields {
  return defined(Object.fromEntries(Object.entries(flags).filter(([key]) => key in shape)));
}

export const pickReadOptions = (flags: object): ReadOptions => pickFields(flags, readOptionsSchema);
