import { box } from '../dom.js';
import { number, roundPercent, percent } from '../format.js';
import { shortNames } from '../short-names.js';
import { hint } from '../widgets.js';
import { AXIS, chart, COLOURS, positions, tip, TOOLTIP } from './chart.js';

const MOST_BARS = 30;

interface Look {
  /** The most that it may take. */
  height: number;
  /** By a bar's position in the lists (default: by its sign). */
  colour?: (index: number) => string;
}

/** Shares as horizontal bars, the largest on top. Of many, only the largest in size are drawn. */
export function shareBars(quantity: string, names: string[], values: number[], { height, colour }: Look): HTMLElement {
  const shown = positions(values.length)
    .sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))
    .slice(0, MOST_BARS)
    .sort((a, b) => values[b] - values[a]);
  const at = (item: unknown): number => shown[(item as { dataIndex: number }).dataIndex];
  const description = `${quantity}: ${shown.map((i) => `${names[i]} ${percent(values[i], 1)}`).join(', ')}`;
  const shownNames = shown.map((i) => names[i]);
  const labelsFor = (width: number): ((index: string) => string) => {
    const labels = shortNames(shownNames, Math.min(28, Math.round(width / 20)));
    return (index) => labels[+index];
  };
  const { node } = chart(description, Math.min(height, 40 + 40 * shown.length), (width) => ({
    grid: { left: 4, right: 48, top: 4, bottom: 24 },
    tooltip: {
      ...TOOLTIP,
      trigger: 'axis',
      axisPointer: { type: 'shadow' },
      formatter: (items) => {
        const index = at([items].flat()[0]);
        return tip(names[index], [{ name: quantity, value: percent(values[index]) }]);
      },
    },
    xAxis: { ...AXIS, type: 'value', axisLabel: { ...AXIS.axisLabel, formatter: roundPercent } },
    yAxis: {
      ...AXIS,
      type: 'category',
      inverse: true,
      data: positions(shown.length),
      axisLabel: { ...AXIS.axisLabel, interval: 0, hideOverlap: false, formatter: labelsFor(width) },
    },
    series: {
      type: 'bar',
      barMaxWidth: 18,
      label: { show: true, position: 'right', color: COLOURS.ink, fontSize: 11 },
      data: shown.map((i) => ({
        value: values[i],
        itemStyle: { color: colour?.(i) ?? (values[i] < 0 ? COLOURS.negative : COLOURS.positive), borderRadius: 2 },
        label: { formatter: () => percent(values[i], 1) },
      })),
    },
  }));
  return box(
    '',
    node,
    values.length > MOST_BARS && hint(`The ${MOST_BARS} largest in size, of ${number(values.length)}.`),
  );
}
