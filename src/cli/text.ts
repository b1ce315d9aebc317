// Text for a terminal.

/** Names come from files, and must not be able to send a terminal its control codes. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function bold(text: string): string {
  return process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[1m${text}\x1b[22m` : text;
}

/** Columns that hold a number are set to the right. */
export function table(header: string[], rows: string[][]): string {
  const lines = [header, ...rows].map((row) => row.map(printable));
  const columns = header.map((_, j) => ({
    width: lines.reduce((most, row) => Math.max(most, row[j].length), 0),
    right: j > 0 && rows.some((row) => /^-?[\d.,]+(e[+-]\d+)?%?$/.test(row[j])),
  }));
  const [top, ...rest] = lines.map((row) =>
    row
      .map((cell, j) => (columns[j].right ? cell.padStart(columns[j].width) : cell.padEnd(columns[j].width)))
      .join('  ')
      .trimEnd(),
  );
  return [bold(top), ...rest].join('\n');
}

export function percent(share: number | undefined, digits: number = 2): string {
  return share === undefined ? '' : `${(100 * share).toFixed(digits)}%`;
}

export interface Stamp {
  version: number;
  asOf?: string | null;
}

export const standing = ({ asOf, version }: Stamp): string =>
  asOf ? `as of ${asOf} (version ${version})` : `at version ${version}`;

export const over = (horizon: number, period: string = 'period'): string =>
  horizon === 1 ? `over the next ${period}` : `over the next ${horizon} ${period}s together`;
