// Most models need complete rows. Rows or assets with gaps are left out, and nothing is ever filled in.
import { field, naming, say, type Text } from '../core/advice.js';
import { codedError, listNames, warning, type ErrorCode, type Warning } from '../core/errors.js';
import { rowLabel, type Panel } from '../core/panel.js';

/** An asset has ended if it lacks more than this many of the last rows. */
export const ENDED_AFTER = 5;

const gaps = (policy: string): Text => naming('data.gaps', [policy], `data.gaps "${policy}"`);
const AUTO_KEEPS = say`The model auto takes gaps, and with ${gaps('auto')} would keep the rows.`;

export interface Part {
  rows: number[];
  columns: number[];
}

function completeRows({ values: { cols, data } }: Panel, { rows, columns }: Part): number[] {
  return rows.filter((t) => {
    for (let k = 0; k < columns.length; k++) if (Number.isNaN(data[t * cols + columns[k]])) return false;
    return true;
  });
}

interface Coverage {
  column: number;
  asset: string;
  present: number;
  /** The rows that it lacks at the end. */
  trailing: number;
  words: string;
}

/** The assets with gaps, those that lack most first. */
function incompleteAssets({ assets, dates, values: { cols, data } }: Panel, { rows, columns }: Part): Coverage[] {
  return columns
    .map((column) => {
      const own = rows.filter((t) => !Number.isNaN(data[t * cols + column]));
      const [asset, last] = [assets[column], own[own.length - 1]];
      const span =
        own.length > 0 ? `${own.length} rows, ${rowLabel(dates, own[0])} to ${rowLabel(dates, last)}` : 'no rows';
      const trailing = rows.length - 1 - rows.lastIndexOf(last);
      return { column, asset, present: own.length, trailing, words: `${listNames([asset])} (${span})` };
    })
    .filter(({ present }) => present < rows.length)
    .sort((a, b) => a.present - b.present);
}

function describe(coverages: readonly Coverage[]): { text: string; assets: string[] } {
  const more = coverages.length > 6 ? ` and ${coverages.length - 6} more` : '';
  return {
    text:
      coverages
        .slice(0, 6)
        .map(({ words }) => words)
        .join(', ') + more,
    assets: coverages.toSorted((a, b) => a.column - b.column).map(({ asset }) => asset),
  };
}

export function completePart(
  all: Panel,
  asked: Part,
  policy: 'auto' | 'drop-rows' | 'drop-assets' | 'refuse',
): Part & { warnings: Warning[] } {
  const shared = completeRows(all, asked).length;
  if (shared === asked.rows.length) return { ...asked, warnings: [] };
  const incomplete = incompleteAssets(all, asked);
  const whole = asked.columns.length - incomplete.length;
  const keepRows =
    whole > 0
      ? say`${gaps('drop-assets')} keeps all ${asked.rows.length} rows for ${whole} of the assets, and ${field('data.assets')}`
      : field('data.assets');
  const refuse = (code: ErrorCode, lead: string, advice: Text): never => {
    const { text, assets } = describe(incomplete);
    throw codedError(code, say`${lead}: ${text}. ${advice}`, { assets });
  };
  if (policy === 'refuse')
    refuse(
      'missing-values',
      `Some assets lack some of the ${asked.rows.length} rows`,
      say`Choose another ${field('data.gaps')}.`,
    );
  if (policy === 'drop-assets' && whole === 0)
    refuse('missing-values', 'Every asset has gaps', say`Use ${gaps('drop-rows')}.`);
  if (policy !== 'drop-assets' && shared === 0)
    refuse(
      'no-overlap',
      'No row has a return for every asset, because these do not all overlap',
      say`${keepRows} chooses assets that overlap. ${AUTO_KEEPS}`,
    );

  // If most assets have ended, it is the others that run on too long.
  const ended = incomplete.filter(({ trailing }) => trailing > ENDED_AFTER);
  const dropped =
    policy === 'drop-assets' ? incomplete : policy === 'auto' && 2 * ended.length < asked.columns.length ? ended : [];
  const gone = new Set(dropped.map(({ column }) => column));
  const columns = asked.columns.filter((column) => !gone.has(column));
  const rows = completeRows(all, { rows: asked.rows, columns });
  const warnings: Warning[] = [];
  if (dropped.length > 0) {
    const { text, assets } = describe(dropped);
    const advice = shared > 0 ? say` ${gaps('drop-rows')} keeps them, on the ${shared} rows that all assets have.` : '';
    const message = say`Left out for ${policy === 'auto' ? 'having ended' : 'their gaps'}: ${text}.${advice}`;
    warnings.push(warning('assets-left-out', message, assets));
  }
  if (rows.length < asked.rows.length) {
    const { text, assets } = describe(incomplete.filter(({ column }) => !gone.has(column)));
    const used = `${rows.length} of ${asked.rows.length} rows were used, ${rowLabel(all.dates, rows[0])} to ${rowLabel(all.dates, rows[rows.length - 1])}`;
    warnings.push(
      warning(
        'rows-left-out',
        say`${used}, because the others lack ${text}. ${keepRows} chooses which to keep. ${AUTO_KEEPS}`,
        assets,
      ),
    );
  }
  return { rows, columns, warnings };
}
