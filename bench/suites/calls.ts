// Calls on fitted models, where tenants compete and where answers are large.
import { setTimeout as sleep } from 'node:timers/promises';
import { call } from '../../harness/http.js';
import { inlineData } from '../../harness/simulate.js';
import { quantile } from '../../src/numerics/vector.js';
import { formatSeconds, type BenchCase } from '../lib/case.js';
import { megabytesOf, pinToCore, secondsFor, withService } from '../lib/service.js';
import { wideMarket } from '../lib/wide.js';

const as = (key: string): Record<string, string> => ({ authorization: `Bearer ${key}`, prefer: 'wait=120' });

/** One tenant's risk of ten positions, alone and then while another keeps so many simulations under way. */
function fairCalls(simulations: number): BenchCase {
  return {
    id: `service/fair-calls-${simulations}`,
    title: `The risk of ten positions beside ${simulations} long Monte Carlo calls of another tenant, on one worker and one core, median of 21`,
    run: () =>
      withService({ COVARIA_API_KEYS: 'small:s,large:l', COVARIA_DRAIN_SECONDS: 0 }, async ({ url, pids }) => {
        const data = inlineData(wideMarket(400, 100));
        const fit = { type: 'fit', data, model: { name: 'ewma' }, alias: 'desk', form: 'volatility' };
        for (const key of ['s', 'l']) await call(`${url}/v1/jobs`, fit, as(key));
        // A free core would hide what the sharing costs.
        pinToCore(pids('worker')[0], 0);
        const risk = `${url}/v1/models/desk/risk`;
        const book = (size: number): object =>
          Object.fromEntries(data.assets.slice(0, size).map((name) => [name, 1e6]));
        const timeSmall = async (): Promise<number[]> => {
          const times: number[] = [];
          while (times.length < 21) times.push(await secondsFor(() => call(risk, { positions: book(10) }, as('s'))));
          return times;
        };
        await timeSmall();
        const alone = quantile(await timeSmall(), 0.5);

        const stop = new AbortController();
        const body = JSON.stringify({ positions: book(100), method: 'monte-carlo', horizon: 30 });
        const simulate = async (): Promise<void> => {
          for (;;) {
            const response = await fetch(risk, { method: 'POST', headers: as('l'), body, signal: stop.signal });
            if (!response.ok) throw new Error(await response.text());
          }
        };
        const load = Promise.all(Array.from({ length: simulations }, simulate));
        const beside = await Promise.race([sleep(1000).then(timeSmall), load as Promise<never>]);
        stop.abort();
        const [median, most] = [quantile(beside, 0.5), Math.max(...beside)];
        const quality = `${(median / alone).toFixed(1)} times its ${formatSeconds(alone)} alone, at most ${(most / alone).toFixed(1)} (target: 4)`;
        return { seconds: median, megabytes: megabytesOf(pids('worker')[0], 'VmHWM'), quality };
      }),
  };
}

export const cases: BenchCase[] = [fairCalls(1), fairCalls(8)];
