import { lineChart, timeAxis } from '../charts/lines.js';
import { networkChart } from '../charts/network.js';
import type { Child } from '../dom.js';
import { csvButton, type Cells } from '../download.js';
import { number } from '../format.js';
import type { FitResult } from '../types.js';
import { card } from '../widgets.js';

interface Spillovers {
  networks?: Record<'A' | 'B', { from: string; to: string; weight: number; statistic?: number }[]>;
  stepwise?: { threshold: number };
  spilloverIndex?: { dates: string[] | null; values: number[] };
}

const CARRIED = { A: 'shock', B: 'volatility' };

export function spilloverCards({ assets, parameters }: FitResult<Spillovers>, order: number[]): Child[] {
  const { networks, stepwise, spilloverIndex } = parameters;
  if (!networks || !spilloverIndex) return [];
  const position = new Map(assets.map((name, j) => [name, j]));
  const at = (name: string): number => position.get(name) as number;
  const tested = stepwise ? ` Each has a test statistic beyond ±${number(stepwise.threshold)}.` : '';
  const networkCard = (matrix: 'A' | 'B'): HTMLElement => {
    const edges = networks[matrix];
    const links = edges.map(({ from, to, weight }) => ({ from: at(from), to: at(to), value: weight }));
    const cells: Cells = [
      ['from', 'to', 'weight', 'statistic'],
      ...edges.map(({ from, to, weight, statistic }) => [from, to, weight, statistic ?? '']),
    ];
    return card(
      {
        title: `Spillovers of ${CARRIED[matrix]} (${matrix})`,
        caption: `An arrow carries one asset’s ${CARRIED[matrix]} into another’s variance. Orange is negative.${tested}`,
        tools: [csvButton(`${CARRIED[matrix]}-spillovers`, () => cells)],
      },
      networkChart({ quantity: 'Weight', assets, order, links, directed: true }),
    );
  };
  const { dates, values } = spilloverIndex;
  const format = (value: number): string => `${number(value)}%`;
  const index = lineChart({
    quantity: 'Spillover index',
    ...timeAxis({ dates, rows: values.map((_, t) => t + 1) }),
    lines: [{ name: 'Spillover index', values }],
    format,
    tickFormat: format,
  });
  const caption = 'For each row. It depends on the order of the assets.';
  return [networkCard('A'), networkCard('B'), card({ title: 'Spillover index', caption, wide: true }, index)];
}
