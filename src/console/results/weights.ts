import { ask } from '../api.js';
import { shareBars } from '../charts/bars.js';
import { box, fill, type Child } from '../dom.js';
import { csvButton } from '../download.js';
import { percent } from '../format.js';
import { overNext, returnFormat, yearly } from '../periods.js';
import type { Model, Warning } from '../types.js';
import { card, hint, slot, switcher, warningList } from '../widgets.js';

interface Portfolio {
  assets: string[];
  weights: number[];
  volatility: number;
  warnings: Warning[];
}

/** Of the model at its version. `said` are the warnings that the page shows already. */
export function weightsCard(model: Model, horizon: number, left: AbortSignal, said: Warning[]): HTMLElement {
  const format = returnFormat(model);
  const content = slot();
  const download = box('');
  let asked = false;
  const load = async (longOnly: boolean): Promise<Child[]> => {
    asked = longOnly;
    fill(download);
    const request = { objective: 'min-variance', longOnly, horizon, version: model.version };
    const portfolio = await ask<Portfolio>(`v1/models/${model.id}/portfolio`, request, left);
    const { assets, weights, volatility, warnings } = portfolio;
    const gross = weights.reduce((total, weight) => total + Math.abs(weight), 0);
    const cells = [['asset', 'weight'], ...assets.map((name, j) => [name, weights[j]])];
    if (asked === longOnly)
      fill(
        download,
        csvButton(longOnly ? 'long-only weights' : 'weights', () => cells),
      );
    const perYear = yearly(volatility, horizon, model);
    const rate = perYear === undefined ? '' : `, or ${format(perYear)} a year`;
    return [
      hint(`Volatility ${format(volatility)} ${overNext(horizon, model)}${rate}; gross exposure ${percent(gross, 0)}.`),
      warningList(warnings.filter(({ code }) => !said.some((other) => other.code === code))),
      shareBars('Weight', assets, weights, { height: 510 }),
    ];
  };
  content.show(load(false));
  const sides = switcher('Positions', ['Long and short', 'Long only'], 0, (index) => content.show(load(index === 1)));
  return card({ title: 'Minimum-variance weights', tools: [sides, download] }, content.node);
}
