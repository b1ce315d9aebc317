// The command line, as its own help describes it.
import { execFileSync } from 'node:child_process';
import { CLI } from '../../harness/processes.js';

function help(command: string[]): string {
  // A wrapped line is indented further than the entry that it continues.
  return execFileSync(process.execPath, [CLI, ...command, '--help'], { encoding: 'utf8' }).replace(/\n {3,}/g, '  ');
}

/** Each spelling of a flag with whether it takes a value, then its choices, its variable and its default. */
function describeFlags(text: string): string[] {
  return [...text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[])\S+)?(.*)$/gm)].flatMap(
    ([, short, flag, bracket, rest]) => {
      const about = rest.replace(/ +/g, ' ');
      const value = bracket ? { '<': ' <value>', '[': ' [value]' }[bracket] : '';
      const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(about)?.[1].match(/"[^"]*"/g) ?? [];
      const notes = [...about.matchAll(/[( ](default|preset|env)(?:: | (?=\d))("[^"]*"|[\d.]+|[A-Z_]+\b)/g)];
      return [
        flag + value,
        ...(short ? [`${flag} is also ${short}`] : []),
        ...choices.map((choice) => `${flag} takes ${choice}`),
        ...notes.map(([, kind, note]) => `${flag} has the ${kind} ${note}`),
      ];
    },
  );
}

/** One line for each fact that a script may rely on. */
export function describeCommands(): string[] {
  const top = help([]);
  const commands = [
    ...top
      .split('Commands:')[1]
      .split('\n\n')[0]
      .matchAll(/^ {2}([\w-]+)( \[options\])?( [<[]\S+)?/gm),
  ];
  return [
    ...describeFlags(top),
    ...commands.flatMap(([, name, hasOptions, argument]) => [
      name,
      ...(argument ? [`${name} takes ${argument.trim().replace(/[\w-]+/, 'argument')}`] : []),
      ...(hasOptions ? describeFlags(help([name])).map((fact) => `${name} ${fact}`) : []),
    ]),
  ];
}
