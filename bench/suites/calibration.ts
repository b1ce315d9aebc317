// What keeping score adds to a live model's row.
import { createContext } from '../../src/core/context.js';
import { chooseModel } from '../../src/estimators/catalogue.js';
import { fitModel } from '../../src/estimators/contract/fit.js';
import { emptyScorecard, scoreRow } from '../../src/live/calibration/scorecard.js';
import { rowView } from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { formatSeconds, type BenchCase } from '../lib/case.js';
import { cut } from '../lib/data.js';
import { wideMarket } from '../lib/wide.js';

const ROWS = 200;

function cpuSecondsFor(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function scoring(name: string, assets: number, fitted: number): BenchCase {
  return {
    id: `live/score-${name}-${assets}`,
    title: `Scoring a row of \`${name}\` on ${assets} assets, in CPU time, mean of ${ROWS}`,
    async run() {
      const panel = wideMarket(fitted + 2 * ROWS, assets);
      const context = createContext(Random.fromSeed(1));
      const { model } = await fitModel(chooseModel({ name }), cut(panel, { to: fitted }), 'sample', context);
      const card = emptyScorecard(assets);
      // A single update has made the forecast for its answer. A replay makes none.
      const [single, replayed] = [true, false].map((answers, k) => {
        const spent = { score: 0, rest: 0 };
        for (let t = 0; t < ROWS; t++) {
          const returns = rowView(panel.values, fitted + k * ROWS + t);
          spent.score += cpuSecondsFor(() => scoreRow(card, model, { returns })) / ROWS;
          spent.rest += cpuSecondsFor(() => (model.update(returns), answers && model.forecast())) / ROWS;
        }
        return spent;
      });
      const [rest, score, update] = [single.rest, replayed.score, replayed.rest].map(formatSeconds);
      return {
        seconds: single.score,
        quality: `beside ${rest} to update and forecast; in a replay ${score} beside ${update}`,
      };
    },
  };
}

export const cases: BenchCase[] = [scoring('auto', 10, 250), scoring('auto', 3000, 60), scoring('ewma', 500, 600)];
