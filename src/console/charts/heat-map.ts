// A heat map that stays quick with 200,000 cells: ECharts draws the axes, and the cells are one image.
import type { CustomSeriesRenderItem, CustomSeriesRenderItemReturn } from 'echarts';
import { box, element, fill } from '../dom.js';
import { number } from '../format.js';
import { shortNames } from '../short-names.js';
import type { Rows } from '../types.js';
import { hint } from '../widgets.js';
import { AXIS, chart, COLOURS, positions, SLIDER, tip, type Chart } from './chart.js';

const ZOOM_FROM_CELLS = 40;
const FEWEST_CELLS_IN_VIEW = 10;
const LABEL_LENGTH = { narrow: 14, wide: 20 };
/** From −limit through zero to +limit. */
const STOPS = [
  [166, 66, 16],
  [236, 164, 112],
  [250, 250, 250],
  [124, 163, 226],
  [20, 58, 143],
];
const ARROWS: Partial<Record<string, number[]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

export interface Grid {
  quantity: string;
  rows: string[];
  columns: string[];
  values: Rows;
  /** The size of a value with the deepest colour (default: the largest). */
  limit?: number;
  format?: (value: number) => string;
}

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

/** One pixel a cell. */
function paintCells(values: Rows, limit: number): HTMLCanvasElement {
  const image = new ImageData(values[0].length, values.length);
  let at = 0;
  for (const row of values)
    for (const value of row) {
      const place = 2 * clamp(value / limit, -1, 1) + 2;
      const stop = Math.min(3, Math.floor(place));
      for (let c = 0; c < 3; c++)
        image.data[at++] = STOPS[stop][c] + (place - stop) * (STOPS[stop + 1][c] - STOPS[stop][c]);
      image.data[at++] = 255;
    }
  const canvas = element('canvas', { width: image.width, height: image.height });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** Draws the part in view, with the values written in when the cells are large enough. */
function cellRenderer({ values, format = number }: Grid, limit: number): CustomSeriesRenderItem {
  const cells = paintCells(values, limit);
  return ({ coordSys }, api): CustomSeriesRenderItemReturn => {
    const { x, y, width, height } = coordSys as unknown as DOMRect;
    const [across, down] = api.size?.([1, 1]) as number[];
    const [centreX, centreY] = api.coord([0, 0]);
    const image = element('canvas', { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = image.getContext('2d') as CanvasRenderingContext2D;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(centreX - x, centreY - y);
    pen.imageSmoothingEnabled = Math.min(across, down) * devicePixelRatio < 1;
    pen.drawImage(cells, -across / 2, -down / 2, across * cells.width, down * cells.height);
    if (across >= 32 && down >= 16) {
      const font = `10px ${getComputedStyle(document.body).fontFamily}`;
      Object.assign(pen, { font, textAlign: 'center', textBaseline: 'middle' });
      const [left, top] = [Math.ceil((x - centreX) / across), Math.ceil((y - centreY) / down)];
      for (let i = Math.max(0, top); i < Math.min(cells.height, top + height / down); i++)
        for (let j = Math.max(0, left); j < Math.min(cells.width, left + width / across); j++) {
          pen.fillStyle = Math.abs(values[i][j]) > 0.66 * limit ? '#fff' : COLOURS.ink;
          if (values[i][j] !== 0) pen.fillText(format(values[i][j]), j * across, i * down, across - 3);
        }
    }
    return { type: 'image', silent: true, style: { image, x, y, width, height } };
  };
}

/** Lets the pointer and the keyboard read single cells. */
function explorer(handle: Chart, { quantity, rows, columns, values, format = number }: Grid): HTMLElement {
  const reading = element('div', { className: 'reading', role: 'status' });
  const cursor = box('cursor');
  const label = `${quantity}. Arrow keys read the cells; plus and minus zoom.`;
  const frame = element('div', { className: 'explorer', tabIndex: 0, role: 'application', ariaLabel: label });
  let [row, column] = [0, 0];
  const show = (): void => {
    if (!handle.drawn) return;
    const [x, y] = handle.drawn.convertToPixel({ gridIndex: 0 }, [column, row]);
    fill(reading, tip(`${rows[row]} × ${columns[column]}`, [{ name: quantity, value: format(values[row][column]) }]));
    frame.classList.add('active');
    Object.assign(cursor.style, { left: `${x}px`, top: `${y}px` });
    const left = clamp(x + 14, 0, frame.clientWidth - reading.offsetWidth);
    Object.assign(reading.style, { left: `${left}px`, top: `${y + 14}px` });
  };
  const hide = (): void => frame.classList.remove('active');
  /** Centres the view on the cursor, with `factor` times as many cells along each axis. */
  const zoom = (factor: number): void => {
    const views = (handle.drawn?.getOption().dataZoom ?? []) as { id: string; startValue: number; endValue: number }[];
    for (const { id, startValue: first, endValue: last } of views) {
      const [at, length] = id === 'rows' ? [row, rows.length] : [column, columns.length];
      if (factor === 1 && at >= first && at <= last) continue;
      const span = clamp(Math.round(factor * (last - first + 1)), FEWEST_CELLS_IN_VIEW, length);
      const startValue = clamp(at - Math.floor(span / 2), 0, length - span);
      handle.drawn?.dispatchAction({ type: 'dataZoom', dataZoomId: id, startValue, endValue: startValue + span - 1 });
    }
    show();
  };
  const point = ({ clientX, clientY }: MouseEvent): boolean => {
    const { left, top } = frame.getBoundingClientRect();
    const pixel = [clientX - left, clientY - top];
    if (!handle.drawn?.containPixel({ gridIndex: 0 }, pixel)) return false;
    const [j, i] = handle.drawn.convertFromPixel({ gridIndex: 0 }, pixel);
    [row, column] = [clamp(i, 0, rows.length - 1), clamp(j, 0, columns.length - 1)];
    return true;
  };
  frame.onmousemove = (event): void => (point(event) ? show() : hide());
  frame.ondblclick = (event): void => void (point(event) && zoom(event.shiftKey ? 3 : 1 / 3));
  frame.onmouseleave = frame.onblur = hide;
  frame.onfocus = (): void => void (frame.matches(':focus-visible') && zoom(1));
  frame.onkeydown = (event): void => {
    const step = ARROWS[event.key];
    const factor = step ? 1 : { '+': 0.5, '=': 0.5, '-': 2 }[event.key];
    if (!factor || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    const [down, across] = (step ?? [0, 0]).map((cells) => cells * (event.shiftKey ? 10 : 1));
    [row, column] = [clamp(row + down, 0, rows.length - 1), clamp(column + across, 0, columns.length - 1)];
    zoom(factor);
  };
  frame.append(handle.node, cursor, reading);
  return frame;
}

function colourKey(limit: number, signed: boolean): HTMLElement {
  const ramp = element('span', { className: 'ramp' });
  const colours = STOPS.slice(signed ? 0 : 2).map((stop) => `rgb(${stop.join()})`);
  ramp.style.background = `linear-gradient(to right, ${colours.join()})`;
  return box('colour-key', number(signed ? -limit : 0), ramp, number(limit));
}

/** ECharts can leave room for labels itself, but leaves far too much beside hundreds of them. */
function labelWidth(names: string[]): number {
  const pen = element('canvas').getContext('2d') as CanvasRenderingContext2D;
  pen.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  return Math.max(...names.map((name) => pen.measureText(name).width));
}

export const heatMapHeight = (rows: number): number => Math.min(rows > 12 ? 480 : 340, 90 + 90 * rows);

export function heatMap(grid: Grid): HTMLElement {
  const { quantity, rows, columns, values } = grid;
  const largest = (): number => Math.max(...values.map((row) => Math.max(...row.map(Math.abs))));
  const limit = grid.limit ?? (largest() || 1);
  const [manyRows, manyColumns] = [rows, columns].map(({ length }) => length > ZOOM_FROM_CELLS);
  const rotate = columns.length > 8 || columns.some(({ length }) => length > 9) ? 90 : 0;
  const axis = (names: string[], turn: number): object => ({
    ...AXIS,
    type: 'category',
    data: positions(names.length),
    axisLabel: {
      ...AXIS.axisLabel,
      ...(names.length <= 32 ? { interval: 0, hideOverlap: false } : { lineHeight: 14, textMargin: 1 }),
      fontSize: names.length > 20 ? 10 : 11,
      rotate: turn,
      formatter: (index: string) => names[+index],
    },
  });
  const height = heatMapHeight(rows.length);
  const handle = chart(`${quantity}, ${rows.length} by ${columns.length}`, height, (width) => {
    const [down, across] = [rows, columns].map((names) =>
      shortNames(names, LABEL_LENGTH[width < 480 ? 'narrow' : 'wide']),
    );
    return {
      grid: {
        left: labelWidth(down) + 12,
        top: 6,
        right: manyRows ? 26 : 4,
        bottom: (rotate ? labelWidth(across) : 12) + (manyColumns ? 36 : 12),
        outerBoundsMode: 'none',
      },
      xAxis: axis(across, rotate),
      yAxis: { ...axis(down, 0), inverse: true },
      dataZoom: [
        ...(manyColumns ? [{ ...SLIDER, id: 'columns', xAxisIndex: 0, height: 10, bottom: 8 }] : []),
        ...(manyRows ? [{ ...SLIDER, id: 'rows', yAxisIndex: 0, width: 10, right: 8 }] : []),
      ].map((slider) => ({ ...slider, filterMode: 'none' as const })),
      series: { type: 'custom', data: [[0, 0]], renderItem: cellRenderer(grid, limit) },
    };
  });
  const signed = values.some((row) => row.some((value) => value < 0));
  const advice = (manyRows || manyColumns) && hint('Double-click or press + to zoom in, − to zoom out.');
  return box('', explorer(handle, grid), box('under-chart', advice, colourKey(limit, signed)));
}
