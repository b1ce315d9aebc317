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

const flagOf = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The options of an upload, as flags. */
export function addReadFlags(command: Command): void {
  const { properties = {} } = z.toJSONSchema(readOptionsSchema);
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

export function pickReadOptions(flags: object): ReadOptions {
  return Object.fromEntries(Object.entries(flags).filter(([key]) => key in readOptionsSchema.shape));
}

/** The API's advice in the words of the command line: dateOrder=dmy is --date-order dmy. */
export function inFlagWords(message: string): string {
  const readOption = new RegExp(`(?<![\\w"=])(${Object.keys(readOptionsSchema.shape).join('|')})=(\\w*)`, 'g');
  return message
    .replace(readOption, (_, key: string, value: string) => `${flagOf(key)}${value && ` ${value}`}`)
    .replace(
      /\bdata\.(gaps|assets|constantAssets)(?: "([\w-]+)")?/g,
      (_, key: string, value?: string) => `${flagOf(key)}${value ? ` ${value}` : ''}`,
    );
}
