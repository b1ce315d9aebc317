import { shareBars } from '../charts/bars.js';
import { colourAt } from '../charts/chart.js';
import { lineChart, timeAxis } from '../charts/lines.js';
import type { Child } from '../dom.js';
import { number, percent, roundPercent } from '../format.js';
import type { FitResult, Rows } from '../types.js';
import { card } from '../widgets.js';

interface Member {
  name: string;
  weight: number;
  halfLife?: number;
  volatilityHalfLife?: number;
  correlationHalfLife?: number;
}

interface Blend {
  members?: Member[];
  weightPath?: { rows: number[]; dates: string[] | null; weights: Rows };
}

function nameOf({ name, halfLife, volatilityHalfLife, correlationHalfLife }: Member): string {
  const halfLives = [halfLife, volatilityHalfLife, correlationHalfLife].filter((rows) => rows !== undefined);
  return halfLives.length > 0 ? `${name} (${halfLives.map(number).join('/')})` : name;
}

export function blendCards({ parameters: { members, weightPath } }: FitResult<Blend>): Child[] {
  if (!members || !weightPath) return [];
  const names = members.map(nameOf);
  const weights = members.map(({ weight }) => weight);
  const lines = names.map((name, k) => ({
    name,
    values: weightPath.weights.map((row) => row[k]),
    look: 'stacked' as const,
  }));
  const scale = { format: percent, tickFormat: roundPercent, range: { min: 0, max: 1 } };
  return [
    card(
      {
        title: 'Blend weights',
        caption: 'Each member’s share of the next forecast. Half-lives, in rows, are in brackets.',
      },
      shareBars('Weight', names, weights, { height: 300, colour: colourAt }),
    ),
    card(
      { title: 'Blend weights through time', caption: 'Learned from each member’s past forecasts.' },
      lineChart({ quantity: 'Weight', ...timeAxis(weightPath), lines, ...scale, height: 250 }),
    ),
  ];
}
