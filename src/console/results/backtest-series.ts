// A backtest through time. Models come in the league table's order, and keep its colours.
import { colourAt, COLOURS } from '../charts/chart.js';
import { lineChart, timeAxis, type Line, type Plot } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { number, percent, pValue, roundPercent } from '../format.js';
import { returnFormat, returnTicks, type Rhythm } from '../periods.js';
import type { ScoredModel } from '../types.js';
import { card, choiceCard, table } from '../widgets.js';
import { trafficLight } from './calibration.js';

type Values = Line['values'];

export interface Series {
  dates: string[] | null;
  columns: { name: string; values: Values }[];
}

interface Days {
  axis: Pick<Plot, 'x' | 'xName'>;
  /** For returns and losses. */
  formats: Pick<Plot, 'format' | 'tickFormat'>;
  column(name: string): Values;
}

function logScoreCard({ axis, column }: Days, labels: string[]): HTMLElement {
  const baselines = labels.length > 1 ? labels : [];
  const draw = (choice: number): Child[] => {
    const baseline = choice < baselines.length ? column(`${baselines[choice]}.logScore`) : [];
    const lines = labels.map((name) => {
      let total = 0;
      return {
        name,
        values: column(`${name}.logScore`).map((score, t) => (total += (score ?? 0) - (baseline[t] ?? 0))),
      };
    });
    return [lineChart({ quantity: 'Cumulative log score', ...axis, lines })];
  };
  const head = { title: 'Cumulative log score', caption: 'Higher is better.' };
  return choiceCard(head, 'Baseline', [...baselines.map((label) => `Less that of ${label}`), 'No baseline'], draw);
}

function returnCard({ axis, formats, column }: Days, labels: string[]): HTMLElement {
  const lines: Line[] = [
    ...labels.map((name) => ({ name, values: column(`${name}.minVariance.cumulativeReturn`) })),
    { name: 'Equal weights', values: column('equalWeights.cumulativeReturn'), colour: COLOURS.faint },
  ];
  return card(
    { title: 'Portfolio returns', caption: 'Minimum-variance portfolios, cumulated, and net of any costs given.' },
    lineChart({ quantity: 'Cumulative return', ...axis, lines, ...formats }),
  );
}

function breachCard({ axis, formats, column }: Days, models: ScoredModel[]): Child {
  if (!models[0].valueAtRisk) return null;
  const { level, portfolio } = models[0].valueAtRisk;
  const rows = models.map(({ label, valueAtRisk: test }) => [
    label,
    `${number(test?.breaches)} of ${number(test?.observations)}`,
    percent(test?.rate),
    trafficLight(test?.trafficLight),
    pValue(test?.kupiec.pValue),
    pValue(test?.independence.pValue),
  ]);
  const draw = (place: number): Child[] => {
    const [loss, limit, breach] = ['loss', 'valueAtRisk', 'breach'].map((name) =>
      column(`${models[place].label}.${name}`),
    );
    const lines: Line[] = [
      { name: 'Loss', values: loss, colour: COLOURS.faint, look: 'dots' },
      { name: 'Value at risk', values: limit, colour: colourAt(place) },
      {
        name: 'Breach',
        values: loss.map((value, t) => (breach[t] ? value : null)),
        colour: COLOURS.alarm,
        look: 'marks',
      },
    ];
    return [
      lineChart({ quantity: 'Loss and value at risk', ...axis, lines, ...formats }),
      table('Breaches', ['Model', 'Breaches', 'Rate', 'Traffic light', 'Kupiec p-value', 'Independence p-value'], rows),
    ];
  };
  const caption = `At ${roundPercent(level)}, the ${portfolio} portfolio’s loss should pass the value at risk ${roundPercent(1 - level)} of the time.`;
  const labels = models.map(({ label }) => label);
  return choiceCard({ title: 'Value-at-risk breaches', caption, wide: true }, 'Model drawn', labels, draw);
}

function universeCard({ axis, column }: Days): Child {
  const values = column('assetsScored');
  if (values.every((count) => count === values[0])) return null;
  const title = 'Assets scored';
  return card(
    { title, caption: 'Those with a return that day, and enough before it.', wide: true },
    lineChart({ quantity: title, ...axis, lines: [{ name: title, values }] }),
  );
}

export function seriesCards({ dates, columns }: Series, models: ScoredModel[], rhythm: Rhythm): Child[] {
  const byName = new Map(columns.map(({ name, values }) => [name, values]));
  const days: Days = {
    axis: {
      ...timeAxis({ dates, rows: columns[0].values.map((_, t) => t + 1) }),
      ...(!dates && { xName: 'Forecast' }),
    },
    formats: { format: returnFormat(rhythm), tickFormat: returnTicks(rhythm) },
    column: (name) => byName.get(name) ?? [],
  };
  const labels = models.map(({ label }) => label);
  return [logScoreCard(days, labels), returnCard(days, labels), breachCard(days, models), universeCard(days)];
}
