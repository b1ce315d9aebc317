// Why the value at risk is not what it was before the model's last rows.
import { get } from '../api.js';
import { box, type Child } from '../dom.js';
import { bookStep, fromFile, type FileRisk, type Question } from '../forms/book-step.js';
import { kept } from '../forms/kept.js';
import { liveForm } from '../forms/live-form.js';
import { pagedTable } from '../long-lists.js';
import type { Change, JsonSchema, Model, Page, Schemas, Warning } from '../types.js';
import { disclosure, failure, figures, hint } from '../widgets.js';
import { rowName } from './contributions.js';
import { part, type Addition, type Part, type Report } from './report.js';

const VERSIONS_SEARCHED = 100;

/** The last version that lacked the latest row. */
async function versionBefore({ model, risk, signal }: Report): Promise<number | undefined> {
  const path = `v1/models/${model.id}/journal?limit=${VERSIONS_SEARCHED}&before=${risk.version}`;
  const { items } = await get<Page<Change>>(path, signal);
  return items.find(({ asOf, rows }) => (asOf && risk.asOf ? asOf < risk.asOf : rows < model.rows))?.version;
}

function asBaseline({ book }: FileRisk): Question['baseline'] {
  if (book.kind === 'positions') return { holdings: book.holdings };
  return { weights: Object.fromEntries(book.amounts.map(({ asset, amount }) => [asset, amount])) };
}

function changeView(change: Schemas['RiskChange'], { risk, format }: Report, earlierFile?: string): Child[] {
  const { baseline, groups = [] } = change;
  const signed = (amount: number): string => format(amount).replace(/^(?=[\d.,]*[1-9])/, '+');
  const then =
    baseline.version === risk.version
      ? 'on today’s forecast'
      : `as of ${baseline.asOf ?? `version ${baseline.version}`}`;
  const list = pagedTable({
    label: 'Change by group',
    head: ['Group', 'Market', 'Trades', 'Change'],
    items: groups,
    text: ({ path }) => path.join(' '),
    cells: ({ name, path, market, trades, total }) => [
      rowName(name, path.length - 1),
      ...[market, trades, total].map(signed),
    ],
    pageSize: 20,
  });
  return [
    hint(
      earlierFile
        ? `Against ${earlierFile} ${then}. First the market moves, and then the trades are made.`
        : `Against the same positions ${then}, so no trade counts.`,
    ),
    box(
      'minor',
      figures([
        ['Value at risk before', format(baseline.valueAtRisk)],
        ['From the market', signed(change.market)],
        !!earlierFile && ['From trades', signed(change.trades)],
        ['Value at risk now', format(risk.valueAtRisk)],
      ]),
    ),
    earlierFile && groups.length > 0 && list,
  ];
}

export function changePart(model: Model, schema: JsonSchema): Part {
  const step = kept(`earlier book ${model.id}`, () => bookStep(model, schema, 'Drop the earlier positions here'));
  /** What the earlier file was refused with. */
  let refusal: unknown;
  const ask = async (report: Report): Promise<Addition | undefined> => {
    const [book, version] = [step.read(), await versionBefore(report)];
    if (!book && version === undefined) return undefined;
    const earlier = await book
      ?.measure({ version, baseCurrency: report.risk.baseCurrency }, report.signal)
      .catch((error: Error) => Promise.reject((refusal = error)));
    const { change, warnings } = await report.ask({ baseline: { version, ...(earlier && asBaseline(earlier)) } });
    // The report has named the model's suspect rows, in other words.
    const isSaid = ({ code, message }: Warning): boolean =>
      report.risk.warnings.some((said) => said.code === code && (said.message === message || code === 'suspect-rows'));
    const unsaid = earlier?.warnings.filter((warning) => !isSaid(warning)) ?? [];
    return { change, warnings: [...(book ? fromFile(book, unsaid) : []), ...warnings] };
  };
  const own = part(
    { title: 'Change in value at risk' },
    {
      ask,
      draw: ({ change }, report) => changeView(change as Schemas['RiskChange'], report, step.read()?.file.name),
      explain: (error) => (error === refusal ? step.explain(error, model) : [failure(error)]),
      controls: Object.assign(
        disclosure(
          'Compare with earlier positions',
          liveForm(() => own.show(), step.node),
        ),
        { open: !!step.read() },
      ),
    },
  );
  return own;
}
