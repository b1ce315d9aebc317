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

function section(study: Study): string {
  const tables = (latest(study) ?? []).map(({ header, rows }) => markdownTable(header, rows));
  return [`## ${study.title}`, `${study.method} (\`npm run reproduce -- ${study.id}\`)`, ...tables, study.reading].join(
    '\n\n',
  );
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
  for (const study of studies.filter(latest)) writeSection('reproductions.md', study.id, section(study));
