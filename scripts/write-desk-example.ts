// Writes the files of a made-up desk. Prices follow a simulated DCC-GARCH, and are then made ragged as real ones are.
import { writeFileSync } from 'node:fs';
import { simulateDcc } from '../harness/simulate.js';
import { packageFile } from '../src/core/files.js';
import { toRows } from '../src/numerics/matrix.js';
import { range } from '../src/numerics/vector.js';

const CLOSED = /-(?:01-01|12-25)$/;
const homeHoliday = (date: string): boolean => /-(?:07-04|06-19)$/.test(date);
const foreignHoliday = (date: string): boolean => /-(?:05-01|12-26|08-15)$/.test(date);

/** The days on which each asset has no price. */
const ABSENT: Record<string, (date: string) => boolean> = {
  BANK: homeHoliday,
  INSURER: foreignHoliday,
  PAYMENTS: (date) => homeHoliday(date) || date < '2023-09-14',
  OIL: homeHoliday,
  MINER: (date) => foreignHoliday(date) || (date >= '2023-03-06' && date <= '2023-03-23'),
  SOLAR: (date) => homeHoliday(date) || date < '2022-04-11',
  CHIPS: homeHoliday,
  SOFTWARE: homeHoliday,
  GROCER: foreignHoliday,
  RETAILER: (date) => homeHoliday(date) || date > '2024-02-16',
};

const BOOK = `Positions at the close of 2024-10-01 (simulated)

Ticker,Sector,Market value
SIM_BANK,Finance,"$1,200,000"
SIM_INSURER,Finance,"$650,000"
SIM_PAYMENTS,Finance,"($300,000)"
SIM_OIL,Resources,"$900,000"
SIM_MINER,Resources,"$400,000"
SIM_SOLAR,Resources,"($250,000)"
SIM_CHIPS,Technology,"$800,000"
SIM_SOFTWARE,Technology,"$700,000"
SIM_CHIPS,Technology,"$150,000"
SIM_GROCER,Consumer,"$500,000"
USD Cash,,"$250,000"
Total,,"$5,000,000"
`;

const dates = range(1367)
  .map((day) => new Date(Date.UTC(2021, 0, 5 + day)))
  .filter((date) => date.getUTCDay() % 6 !== 0)
  .map((date) => date.toISOString().slice(0, 10))
  .filter((date) => !CLOSED.test(date));
const names = Object.keys(ABSENT);
const truth = { alpha: 0.07, beta: 0.91, a: 0.02, b: 0.96, degreesOfFreedom: 7 };
const { values } = simulateDcc({ rows: dates.length, assets: names.length, seed: 5, ...truth });

let prices = names.map((_, j) => 40 + 12 * j);
const lines = toRows(values).map((returns, t) => {
  prices = prices.map((price, j) => price * Math.exp(returns[j] + 2e-4));
  return [dates[t], ...names.map((name, j) => (ABSENT[name](dates[t]) ? '' : prices[j].toFixed(2)))].join();
});
const header = ['date', ...names.map((name) => `SIM_${name}`)].join();
const write = (name: string, text: string): void => writeFileSync(packageFile(`examples/${name}.csv`), text);
write('history', `${[header, ...lines.slice(0, -2)].join('\n')}\n`);
write('today', `${header}\n${lines.at(-2)}\n`);
// The first price has its decimal point one place too far left.
write('tomorrow', `${header}\n${lines[lines.length - 1].replace(/(\d)\./, '.$1')}\n`);
write('book', BOOK);
