// What all charts share. ECharts sees assets by position only: names reach it through formatters, as plain text.
import { BarChart, CustomChart, GraphChart, LineChart } from 'echarts/charts';
import { DataZoomSliderComponent, GridComponent, MarkLineComponent, TooltipComponent } from 'echarts/components';
import { init, use, type ECharts } from 'echarts/core';
import { CanvasRenderer } from 'echarts/renderers';
import type { EChartsOption, SliderDataZoomComponentOption, TooltipComponentOption } from 'echarts';
import { box, element } from '../dom.js';

use([BarChart, CustomChart, GraphChart, LineChart, CanvasRenderer]);
use([DataZoomSliderComponent, GridComponent, MarkLineComponent, TooltipComponent]);

export const COLOURS = {
  positive: '#2358c4',
  negative: '#d9692b',
  alarm: '#c62839',
  ink: '#182130',
  muted: '#5b6678',
  faint: '#a9b2c1',
  rule: '#e6e9ef',
};
const PALETTE = ['#2358c4', '#e0782f', '#14917c', '#b5468f', '#7a62d3', '#b08a00', '#3ea6dd', '#7d5a45'];

/** Past the palette, hues step by the golden angle. */
export const colourAt = (index: number): string => PALETTE[index] ?? `hsl(${Math.round(index * 137.5) % 360},45%,45%)`;

export const AXIS = {
  axisLine: { show: false },
  axisTick: { show: false },
  axisLabel: { color: COLOURS.muted, fontSize: 11, hideOverlap: true },
  splitLine: { lineStyle: { color: COLOURS.rule } },
  nameTextStyle: { color: COLOURS.muted, fontSize: 11 },
  nameLocation: 'middle',
} as const;

export const SLIDER: SliderDataZoomComponentOption = {
  type: 'slider',
  showDetail: false,
  showDataShadow: false,
  brushSelect: false,
  borderColor: 'transparent',
  backgroundColor: '#f0f2f6',
  fillerColor: '#dbe4f7',
};

export const TOOLTIP: TooltipComponentOption = { confine: true, transitionDuration: 0, borderColor: COLOURS.rule };

export function swatch(colour: string): HTMLElement {
  const mark = element('span', { className: 'swatch' });
  mark.style.background = colour;
  return mark;
}

export interface TipLine {
  name: string;
  value: string;
  colour?: string;
}

/** A tooltip's content. ECharts would take a string for markup. */
export function tip(title: string, lines: TipLine[]): HTMLElement {
  const row = ({ name, value, colour }: TipLine): HTMLElement =>
    box('', colour && swatch(colour), element('span', { className: 'name' }, name), element('b', {}, value));
  return box('tip', element('strong', {}, title), ...lines.map(row));
}

export interface Chart {
  node: HTMLElement;
  /** Null until the chart is on the page. */
  drawn: ECharts | null;
}

/** A chart that is drawn when it joins the page, follows its width, and frees itself when it leaves. */
export function chart(description: string, height: number, option: (width: number) => EChartsOption): Chart {
  const node = element('div', { className: 'chart', role: 'img', ariaLabel: description });
  const handle: Chart = { node, drawn: null };
  node.style.height = `${height}px`;
  let laidOutFor = 0;
  new ResizeObserver(() => {
    const width = node.clientWidth;
    // Labels are cut to the width, so a large change of it draws the chart afresh.
    if (Math.abs(width - laidOutFor) > width / 4) {
      handle.drawn?.dispose();
      handle.drawn = null;
    }
    if (handle.drawn) handle.drawn.resize();
    else if (width > 0) {
      laidOutFor = width;
      const textStyle = { fontFamily: getComputedStyle(node).fontFamily };
      handle.drawn = init(node);
      handle.drawn.setOption({ animation: false, textStyle, ...option(width) });
    }
  }).observe(node);
  return handle;
}

export const positions = (length: number): number[] => Array.from({ length }, (_, index) => index);
