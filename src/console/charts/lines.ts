import type { LineSeriesOption } from 'echarts';
import { box, element } from '../dom.js';
import { number } from '../format.js';
import { AXIS, chart, colourAt, COLOURS, positions, SLIDER, swatch, tip, TOOLTIP } from './chart.js';

const ZOOM_FROM_POINTS = 600;
const MOST_TIP_LINES = 12;

export interface Line {
  name: string;
  /** Null leaves a gap. */
  values: (number | null)[];
  colour?: string;
  look?: 'line' | 'dashed' | 'dots' | 'marks' | 'stacked';
}

export interface Plot {
  /** What the vertical axis measures. */
  quantity: string;
  /** Labels (dates) at equal steps, or numbers. */
  x: string[] | number[];
  xName?: string;
  logX?: boolean;
  lines: Line[];
  format?: (value: number) => string;
  tickFormat?: (value: number) => string;
  /** A vertical rule. */
  mark?: { at: number; name: string };
  range?: { min?: number; max?: number };
  legend?: boolean;
  height?: number;
}

function seriesOf({ values, look = 'line' }: Line, colour: string, x: Plot['x']): LineSeriesOption {
  const data = typeof x[0] === 'number' ? values.map((value, t) => [x[t], value]) : values;
  const common = { type: 'line', data, color: colour, emphasis: { disabled: true } } as const;
  if (look === 'dots' || look === 'marks') {
    const symbolSize = look === 'dots' ? 2.5 : 7;
    return { ...common, symbol: 'circle', symbolSize, showAllSymbol: true, lineStyle: { width: 0 } };
  }
  const line = { ...common, symbol: 'circle', symbolSize: 5, showSymbol: values.length <= 40 };
  if (look === 'stacked') return { ...line, stack: 'all', areaStyle: { opacity: 0.85 }, lineStyle: { width: 0 } };
  return { ...line, lineStyle: { width: 1.4, type: look === 'dashed' ? 'dashed' : 'solid' } };
}

/** Lines over a shared horizontal axis. The legend's buttons hide and show them. */
export function lineChart(plot: Plot): HTMLElement {
  const { quantity, x, xName, lines, mark, format = number, tickFormat = number } = plot;
  const colours = lines.map(({ colour }, index) => colour ?? colourAt(index));
  const hidden = new Set<number>();
  const zoom = x.length >= ZOOM_FROM_POINTS;
  const placeName = (t: number): string => (typeof x[t] === 'number' ? `${xName} ${number(x[t])}` : x[t]);
  const series = (): LineSeriesOption[] => {
    const rule: LineSeriesOption = {
      type: 'line',
      markLine: {
        silent: true,
        symbol: 'none',
        data: mark ? [{ xAxis: mark.at, label: { formatter: () => mark.name, color: COLOURS.muted } }] : [],
        lineStyle: { color: COLOURS.muted },
      },
    };
    return [...lines.flatMap((line, i) => (hidden.has(i) ? [] : seriesOf(line, colours[i], x))), rule];
  };
  const tipAt = (t: number): HTMLElement => {
    const shown = positions(lines.length).filter((i) => !hidden.has(i) && typeof lines[i].values[t] === 'number');
    const tipLines = shown
      .slice(0, MOST_TIP_LINES)
      .map((i) => ({ name: lines[i].name, value: format(lines[i].values[t] as number), colour: colours[i] }));
    return tip(placeName(t), tipLines);
  };
  const span = `from ${placeName(0)} to ${placeName(x.length - 1)}`;
  const handle = chart(`${quantity} ${span}: ${lines.map(({ name }) => name).join(', ')}`, plot.height ?? 280, () => ({
    grid: { left: 8, right: 34, top: mark ? 22 : 10, bottom: (xName ? 42 : 24) + (zoom ? 22 : 0) },
    tooltip: { ...TOOLTIP, trigger: 'axis', formatter: (items) => tipAt([items].flat()[0].dataIndex) },
    dataZoom: zoom ? [{ ...SLIDER, height: 12, bottom: 8, filterMode: 'filter' }] : [],
    xAxis: {
      ...AXIS,
      name: xName,
      nameGap: 26,
      splitLine: { show: false },
      ...(typeof x[0] === 'number'
        ? {
            type: plot.logX ? 'log' : 'value',
            min: 'dataMin',
            max: 'dataMax',
            axisLabel: { ...AXIS.axisLabel, formatter: (value: number) => number(Number(value.toPrecision(4))) },
          }
        : { type: 'category', data: x, boundaryGap: false, axisLabel: { ...AXIS.axisLabel, padding: [0, 14] } }),
    } as object,
    yAxis: {
      ...AXIS,
      type: 'value',
      scale: true,
      ...plot.range,
      axisLabel: { ...AXIS.axisLabel, formatter: tickFormat },
    },
    series: series(),
  }));
  const toggle = (index: number): HTMLElement => {
    const key = element('button', { type: 'button', ariaPressed: 'true' }, swatch(colours[index]), lines[index].name);
    key.onclick = (): void => {
      if (!hidden.delete(index)) hidden.add(index);
      key.ariaPressed = String(!hidden.has(index));
      handle.drawn?.setOption({ series: series() }, { replaceMerge: 'series' });
    };
    return key;
  };
  const legend = (plot.legend ?? lines.length > 1) && box('legend', ...positions(lines.length).map(toggle));
  return box('', legend, handle.node);
}

/** Dates where there are any, and else row numbers. */
export function timeAxis({ dates, rows }: { dates: string[] | null; rows: number[] }): Pick<Plot, 'x' | 'xName'> {
  return dates ? { x: dates } : { x: rows, xName: 'Row' };
}
