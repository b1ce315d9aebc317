// `models` and `jobs`.
import type { Command } from 'commander';
import type { z } from 'zod';
import type { CovariaClient, Job } from '../client/index.js';
import { codedError } from '../core/errors.js';
import type { ModelEntry } from '../index.js';
import { apiKeyOption, parseNumber, urlOption, type ServerFlags } from './arguments.js';
import { bold, percent, printable, table } from './text.js';

type Schema = z.core.JSONSchema.JSONSchema;

interface Flags extends ServerFlags {
  json?: boolean;
}

interface JobFlags extends Flags {
  limit: number;
  cancel?: boolean;
  result?: boolean;
}

async function connect({ url, apiKey }: ServerFlags): Promise<CovariaClient> {
  const { CovariaClient: Client } = await import('../client/index.js');
  return new Client({ url, apiKey, retries: 2 });
}

function describeValues({
  enum: words,
  const: only,
  anyOf,
  type,
  minimum,
  exclusiveMinimum,
  maximum,
  exclusiveMaximum,
}: Schema): string {
  if (anyOf) return anyOf.map(describeValues).join(' | ');
  if (words || only !== undefined) return (words ?? [only]).map(String).join(' | ');
  const [least, most] = [minimum ?? exclusiveMinimum, maximum ?? exclusiveMaximum];
  return least === undefined || most === undefined ? String(type) : `${type} from ${least} to ${most}`;
}

function describeOptions({ properties = {} }: Schema, prefix: string = ''): string[] {
  return (Object.entries(properties) as [string, Schema][]).flatMap(([key, schema]) => {
    if (schema.properties) return describeOptions(schema, `${prefix}${key}.`);
    const fallback = schema.default === undefined ? '' : ` (default ${JSON.stringify(schema.default)})`;
    return [`  ${bold(prefix + key)}: ${describeValues(schema)}${fallback}\n      ${schema.description ?? ''}`];
  });
}

async function listEntries(flags: Flags): Promise<ModelEntry[]> {
  if (!flags.url) return (await import('../index.js')).listModels();
  const { unwrap } = await import('../client/index.js');
  return (await unwrap((await connect(flags)).api.GET('/v1/estimators'))).items;
}

async function showModels(name: string | undefined, flags: Flags): Promise<void> {
  const entries = await listEntries(flags);
  if (name === undefined) {
    const rows = entries.map((entry) => [
      entry.name,
      entry.dynamic ? 'dynamic' : 'static',
      entry.takesGaps ? 'yes' : 'no',
      entry.summary,
    ]);
    return console.log(
      flags.json
        ? JSON.stringify(entries)
        : `${table(['name', 'kind', 'gaps', 'summary'], rows)}\n\n\`covaria models NAME\` lists a model’s options.`,
    );
  }
  const entry = entries.find((candidate) => candidate.name === name);
  if (!entry)
    throw codedError(
      'unknown-model',
      `There is no model ${JSON.stringify(name)}. Choose from ${entries.map((known) => known.name).join(', ')}.`,
    );
  const options = describeOptions(entry.options);
  const usage =
    options.length > 0 ? [`Options, given as --model ${name}:key=value,key=value`, ...options] : ['It has no options.'];
  console.log(flags.json ? JSON.stringify(entry) : [`${bold(name)}: ${entry.summary}\n`, ...usage].join('\n'));
}

function jobTable(jobs: Job[]): string {
  if (jobs.length === 0) return 'There are no jobs.';
  const rows = jobs.map(({ id, type, model = '', status, progress, createdAt }) => [
    id,
    type,
    model,
    status,
    percent(progress, 0),
    createdAt.slice(0, 19).replace('T', ' '),
  ]);
  return table(['id', 'type', 'model', 'status', 'progress', 'created (UTC)'], rows);
}

async function showJobs(id: string | undefined, flags: JobFlags, command: Command): Promise<void> {
  const { unwrap } = await import('../client/index.js');
  const client = await connect(flags);
  if (id === undefined) {
    if (flags.cancel || flags.result) command.error('error: --cancel and --result need a job’s id');
    const { items } = await unwrap(client.api.GET('/v1/jobs', { params: { query: { limit: flags.limit } } }));
    return console.log(flags.json ? JSON.stringify(items) : jobTable(items));
  }
  if (flags.cancel && flags.result) command.error('error: choose one of --cancel and --result');
  if (flags.result) return console.log(JSON.stringify(await client.wait(id).then(() => client.result(id))));
  const job = flags.cancel
    ? await client.cancel(id)
    : await unwrap(client.api.GET('/v1/jobs/{id}', { params: { path: { id } } }));
  console.log(
    flags.json ? JSON.stringify(job) : jobTable([job]) + (job.error ? `\n\n${printable(job.error.detail)}` : ''),
  );
}

export function addListingCommands(program: Command): void {
  program
    .command('models')
    .description('list the models, or show one’s options')
    .argument('[name]')
    .option('--json', 'with the JSON Schema of the options')
    .addOption(urlOption('ask this server for its models'))
    .addOption(apiKeyOption())
    .action(showModels);

  program
    .command('jobs')
    .description('list a server’s jobs, or show, fetch or cancel one')
    .argument('[id]')
    .option('--result', 'wait for the job, and print its result as JSON')
    .option('--cancel', 'cancel the job')
    .option('--limit <n>', 'the most jobs to list, newest first', parseNumber, 20)
    .option('--json', 'the API’s form')
    .addOption(urlOption('the server').env('COVARIA_URL').default('http://127.0.0.1:3000'))
    .addOption(apiKeyOption())
    .action(showJobs);
}
