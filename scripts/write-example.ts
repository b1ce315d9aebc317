// Writes the example price file. The assets are made up, and their prices follow a simulated DCC-GARCH.
import { writeFileSync } from 'node:fs';
import { simulateDcc, weekdays } from '../harness/simulate.js';
import { packageFile } from '../src/core/files.js';
import { toRows } from '../src/numerics/matrix.js';

const assets = ['BANK', 'INSURER', 'OIL', 'MINER', 'CHIPS', 'SOFTWARE', 'GROCER', 'UTILITY'].map(
  (name) => `SIM_${name}`,
);
const { values } = simulateDcc({
  rows: 1250,
  assets: assets.length,
  seed: 3,
  alpha: 0.07,
  beta: 0.91,
  a: 0.02,
  b: 0.96,
  degreesOfFreedom: 7,
});
const prices = [assets.map((_, j) => 40 + 15 * j)];
for (const returns of toRows(values))
  prices.push(returns.map((value, j) => prices[prices.length - 1][j] * Math.exp(value + 2e-4)));
const lines = weekdays(prices.length).map((date, t) => [date, ...prices[t].map((price) => price.toFixed(2))]);
writeFileSync(packageFile('examples/simulated-prices.csv'), `${[['date', ...assets], ...lines].join('\n')}\n`);
