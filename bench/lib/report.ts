// Results are kept in bench/out, so that a page can be written again after running only a part.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../../src/core/files.js';

const resultFile = (id: string): string =>
  join(process.env.COVARIA_BENCH_OUT ?? packageFile('bench/out'), `${id.replaceAll('/', '.')}.json`);

export function keep(id: string, result: unknown): void {
  mkdirSync(join(resultFile(id), '..'), { recursive: true });
  writeFileSync(resultFile(id), JSON.stringify(result));
}

export function recall<Result>(id: string): Result | undefined {
  return existsSync(resultFile(id)) ? (JSON.parse(readFileSync(resultFile(id), 'utf8')) as Result) : undefined;
}

/** One export of every module in a folder of bench/. */
export async function importAll<Export>(folder: string, name: string): Promise<Export[]> {
  const files = readdirSync(packageFile(`bench/${folder}`)).filter((file) => file.endsWith('.ts'));
  const modules = files
    .sort()
    .map((file) => import(`../${folder}/${file.replace(/ts$/, 'js')}`) as Promise<Record<string, Export>>);
  return (await Promise.all(modules)).map((module) => module[name]);
}

export function markdownTable(header: string[], rows: (string | number)[][]): string {
  const line = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

export function machine(): string {
  return `${cpus().length} cores of an ${cpus()[0].model.trim()}, Node ${process.versions.node}`;
}

/** The cells of the widest row on a page that begins with this one. */
export function recordedRow(page: string, first: string): string[] | undefined {
  const lines = readFileSync(packageFile(`docs/${page}`), 'utf8').split('\n');
  const [line] = lines
    .filter((text) => text.startsWith(`| ${first} |`))
    .sort((a, b) => b.split('|').length - a.split('|').length) as (string | undefined)[];
  return line
    ?.slice(1, -1)
    .split(/(?<!\\)\|/)
    .map((cell) => cell.trim().replaceAll('\\|', '|'));
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->` in a page of docs/, or appends it. */
export function writeSection(page: string, name: string, text: string): void {
  const path = packageFile(`docs/${page}`);
  const before = readFileSync(path, 'utf8');
  const section = new RegExp(`<!-- ${name} -->[^]*<!-- /${name} -->`);
  const marked = `<!-- ${name} -->\n\n${text}\n\n<!-- /${name} -->`;
  writeFileSync(path, section.test(before) ? before.replace(section, () => marked) : `${before}\n${marked}\n`);
}
