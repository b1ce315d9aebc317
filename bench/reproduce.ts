import { Command } from 'commander';
import { Unavailable } from './lib/case.js';
import { importAll, keep, markdownTable, recall, writeSection } from './lib/report.js';
import type { Findings, Study } from './lib/study.js';

const program = new Command('reproduce')
  .argument('[prefixes...]', 'run only the studies whose id starts with one of these')
  .option('--no-write', 'leave docs/reproductions.md as it is')
  .parse();
const studies = await importAll<Study>('studies', 'study');
const latest = ({ id }: Study): Findings[] | undefined => recall<Findings[]>(`study/${id}`);

function section(study: Study, omit: string[] = []): string {
  const isShown = (cell: string | number): boolean => !omit.includes(String(cell));
  const tables = (latest(study) ?? [])
    .filter(({ header }) => isShown(header[0]))
    .map(({ header, rows }) =>
      markdownTable(
        header.filter(isShown),
        rows.filter(([first]) => isShown(first)).map((row) => row.filter((_, k) => isShown(header[k]))),
      ),
    );
  return [`## ${study.title}`, `${study.method} (Study \`${study.id}\`.)`, ...tables, study.reading].join('\n\n');
}

for (const study of studies.filter(
  ({ id }) => program.args.length === 0 || program.args.some((prefix) => id.startsWith(prefix)),
)) {
  try {
    keep(`study/${study.id}`, await study.run());
    console.log(`${section(study)}\n`);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.error(`${study.id} skipped: ${error.message}`);
  }
}
if (program.opts<{ write: boolean }>().write)
  for (const study of studies.filter(latest)) writeSection('reproductions.md', study.id, section(study, study.omit));
