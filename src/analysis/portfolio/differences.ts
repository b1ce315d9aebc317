// A weight in a series of differences is a sensitivity, in that series' own unit, and no share of the capital.
import { field, say } from '../../core/advice.js';
import { listNames, warning, type Warning } from '../../core/errors.js';
import type { Panel } from '../../core/panel.js';
import { budgetOf } from './mandate.js';
import type { PortfolioRules } from './rules.js';

/** The assets to choose among, unless that is all. Beside prices, differences are left out unless they are named. */
export function chooseAssets(
  rules: PortfolioRules,
  { assets, differences = [] }: Pick<Panel, 'assets' | 'differences'>,
): { assets?: string[]; warnings: Warning[] } {
  const apart = new Set(differences);
  const chosen = rules.assets ?? assets;
  const [levels, priced] = [chosen.filter((name) => apart.has(name)), chosen.filter((name) => !apart.has(name))];
  if (levels.length === 0 || priced.length === 0) return { assets: rules.assets, warnings: [] };
  if (!rules.assets) {
    const text = say`The portfolio holds none of ${listNames(levels)}, which are differences. To hold them, name them in ${field('assets')}.`;
    return { assets: priced, warnings: [warning('assets-left-out', text, levels)] };
  }
  const text = say`The weights of ${listNames(levels)} are sensitivities, yet count in the sum of the weights, which so depends on their unit. Free the ${field('budget')}, and limit the sum of the others.`;
  return { assets: chosen, warnings: budgetOf(rules) === null ? [] : [warning('implausible-unit', text, levels)] };
}
