// Writes the manual's page of errors and warnings from their catalogue.
import { writeFileSync } from 'node:fs';
import { TOPICS } from '../src/core/catalogue/index.js';
import type { Topic } from '../src/core/catalogue/topic.js';
import { packageFile } from '../src/core/files.js';

const LEAD = `# Errors and warnings

An error refuses a request and changes nothing. A warning stands beside an answer, and says why a figure may be wrong.
Programs may depend on a \`code\`, but not on the words. \`assets\` names the assets concerned. \`advice\` lists each option
that the text names, as \`{option, values, start, end}\`, so that a program can offer it or put its own words there.

This page is generated from \`src/core/catalogue/\`.`;

function section({ title, errors, warnings }: Topic): string {
  const rows = [
    ...Object.entries(errors).map(([code, { status = 422, ...texts }]) => ({
      code,
      kind: `error ${status}`,
      ...texts,
    })),
    ...Object.entries(warnings).map(([code, texts]) => ({ code, kind: 'warning', ...texts })),
  ].map(({ code, kind, meaning, remedy }) => `| \`${code}\` | ${kind} | ${meaning} | ${remedy} |`);
  return [`## ${title}\n`, '| Code | Kind | Meaning | Remedy |', '| --- | --- | --- | --- |', ...rows].join('\n');
}

writeFileSync(packageFile('docs/problems.md'), `${[LEAD, ...TOPICS.map(section)].join('\n\n')}\n`);
