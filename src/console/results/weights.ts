import { post } from '../api.js';
import { shareBars } from '../charts/bars.js';
import { box, fill, type Child } from '../dom.js';
import { csvButton } from '../download.js';
import { count, percent } from '../format.js';
import type { FitResult, Warning } from '../types.js';
import { card, hint, slot, switcher, warningList } from '../widgets.js';

interface Portfolio {
  assets: string[];
  weights: number[];
  volatility: number;
  version: number;
  asOf: string | null;
  warnings: Warning[];
}

export function weightsCard({ modelId, forecast: { horizon } }: FitResult, left: AbortSignal): HTMLElement {
  const content = slot();
  const download = box('');
  let asked = false;
  const load = async (longOnly: boolean): Promise<Child[]> => {
    asked = longOnly;
    fill(download);
    const request = { objective: 'min-variance', longOnly, horizon };
    const portfolio = await post<Portfolio>(`v1/models/${modelId}/portfolio`, request, left);
    const { assets, weights, volatility, version, asOf, warnings } = portfolio;
    const gross = weights.reduce((total, weight) => total + Math.abs(weight), 0);
    const cells = [['asset', 'weight'], ...assets.map((name, j) => [name, weights[j]])];
    if (asked === longOnly)
      fill(
        download,
        csvButton('weights', () => cells),
      );
    const message = `The model has taken new rows since this fit. These weights are of version ${version}${asOf ? `, as of ${asOf}` : ''}.`;
    return [
      hint(`Volatility ${percent(volatility)} over ${count(horizon, 'period')}; gross exposure ${percent(gross, 0)}.`),
      warningList(version > 1 ? [{ code: 'model-updated', message }, ...warnings] : warnings),
      shareBars('Weight', assets, weights, { height: 510 }),
    ];
  };
  content.show(load(false));
  const sides = switcher('Positions', ['Long and short', 'Long only'], 0, (index) => content.show(load(index === 1)));
  return card({ title: 'Minimum-variance weights', tools: [sides, download] }, content.node);
}
