import { box, fill } from '../dom.js';
import { count, number } from '../format.js';
import { shortNames } from '../short-names.js';
import { chooser, hint } from '../widgets.js';
import { chart, COLOURS, tip, TOOLTIP } from './chart.js';

const MOST_LINKS = 600;
const MOST_LABELS = 80;

export interface Link {
  from: number;
  to: number;
  value: number;
  /** Drawn dashed. */
  doubtful?: boolean;
}

export interface Network {
  /** What a link's value is. */
  quantity: string;
  assets: string[];
  /** The assets' order around the circle. */
  order: number[];
  links: Link[];
  directed?: boolean;
}

function circle({ quantity, assets, order, links, directed }: Network, strongest: number): HTMLElement {
  const degrees = assets.map(() => 0);
  for (const { from, to, doubtful } of links) if (!doubtful) for (const end of [from, to]) degrees[end]++;
  const labelled = order.length <= MOST_LABELS;
  const labels = labelled ? shortNames(assets, 12) : assets;
  const linkName = ({ from, to }: Link): string => `${assets[from]} ${directed ? '→' : '–'} ${assets[to]}`;
  const description = `${count(links.length, 'link')}. The strongest: ${links.slice(0, 12).map(linkName).join(', ')}`;
  const margin = labelled ? 24 + 6 * Math.min(12, Math.max(...order.map((i) => assets[i].length))) : 12;
  return chart(description, 460, () => ({
    tooltip: {
      ...TOOLTIP,
      formatter: (item) => {
        const { dataType, dataIndex } = [item].flat()[0];
        if (dataType === 'edge')
          return tip(linkName(links[dataIndex]), [{ name: quantity, value: number(links[dataIndex].value) }]);
        return tip(assets[order[dataIndex]], [{ name: 'Links drawn', value: number(degrees[order[dataIndex]]) }]);
      },
    },
    series: {
      type: 'graph',
      layout: 'circular',
      circular: { rotateLabel: true },
      ...{ left: margin, right: margin, top: margin, bottom: margin },
      preserveAspect: true,
      edgeSymbol: ['none', directed ? 'arrow' : 'none'],
      edgeSymbolSize: 10,
      itemStyle: { color: COLOURS.ink },
      label: {
        show: labelled,
        color: COLOURS.ink,
        fontSize: 11,
        formatter: ({ dataIndex }) => labels[order[dataIndex]],
      },
      emphasis: { focus: 'adjacency', label: { show: labelled } },
      data: order.map((i) => ({ id: `${i}`, symbolSize: labelled ? 5 + 1.6 * Math.sqrt(degrees[i]) : 2.5 })),
      links: links.map(({ from, to, value, doubtful }) => ({
        source: `${from}`,
        target: `${to}`,
        lineStyle: {
          color: value < 0 ? COLOURS.negative : COLOURS.positive,
          type: doubtful ? 'dashed' : 'solid',
          width: (0.6 + (2 * Math.abs(value)) / strongest) * (links.length <= 50 ? 1 : 0.55),
          opacity: 0.2 + (0.55 * Math.abs(value)) / strongest,
          curveness: 0.3,
        },
      })),
    },
  })).node;
}

/** Assets on a circle with their links. Choosing an asset leaves only it and its neighbours. */
export function networkChart(network: Network): HTMLElement {
  const { assets, order } = network;
  const all = [...network.links].sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const place = box('');
  const draw = (focus: number): void => {
    const wanted = all.filter(({ from, to }) => focus < 0 || from === focus || to === focus);
    const links = wanted.slice(0, MOST_LINKS);
    const ends = new Set([focus, ...links.flatMap(({ from, to }) => [from, to])]);
    const shown = focus < 0 && order.length <= MOST_LABELS ? order : order.filter((i) => ends.has(i));
    fill(
      place,
      shown.length > 0 && circle({ ...network, order: shown, links }, Math.abs(all[0]?.value ?? 0) || 1),
      hint(
        links.length === 0 && (focus < 0 ? 'There are no links.' : `${assets[focus]} has no links.`),
        wanted.length > links.length && `The ${MOST_LINKS} strongest of ${count(wanted.length, 'link')}. `,
        shown.length > MOST_LABELS && 'Point at a link for its names, or choose an asset.',
      ),
    );
  };
  draw(-1);
  return box(
    'network',
    chooser('Show the links of', ['All assets', ...assets], (index) => draw(index - 1)),
    place,
  );
}
