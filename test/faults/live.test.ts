// Three API processes take one model through every kind of step while processes are killed. `npm run faults` runs it for
// longer, and on real Redis too. The reference is the library's model, which only ever saw the right rows.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CLI, eventually, Launched, startService, storePid } from '../../harness/processes.js';
import { range } from '../../src/numerics/vector.js';
import { freePort } from '../../src/store/embedded/access.js';
import { market, withValue } from '../live/support.js';
import { persist } from '../support/service.js';

const whole = process.env.COVARIA_FAULTS === 'whole';
const [FITTED, ROUND] = [200, 24];

describe.each(whole ? ['wasm', 'redis-server'] : ['wasm'])('on the %s store', (engine) => {
  // The wider model's calls run on workers.
  it.each(whole ? [4, 45] : [4])(
    'a model of %i assets ends as an undisturbed one',
    { timeout: 600_000 },
    async (width) => {
      const { assets, dates, prices, part, fitTo } = market(FITTED + 100 * ROUND, width);
      const service = await startService({ COVARIA_STORE_ENGINE: engine, PORT: await freePort(), COVARIA_WORKERS: 2 });
      const ports = [await freePort(), await freePort()];
      const launch = (PORT: number) => new Launched([CLI, 'api'], { PORT, REDIS_URL: service.redisUrl });
      const apis = ports.map(launch);
      let calm = false;
      onTestFinished(async () => {
        calm = true;
        await Promise.all(apis.map((api) => api.stop('SIGKILL')));
        await service.stop();
      });
      const urls = [service.url, ...ports.map((port) => `http://127.0.0.1:${port}`)];
      const ask = (k: number, path: string, body?: object, headers = {}) =>
        persist(`${urls[k % 3]}/v1/${path}`, body, headers);
      const succeeded = async ({ id }) => {
        await eventually(async () => (await ask(0, `jobs/${id}`, undefined, { prefer: 'wait=5' })).finishedAt, 120);
        expect(await ask(0, `jobs/${id}`)).toMatchObject({ status: 'succeeded' });
      };
      await succeeded(await ask(0, 'jobs', { type: 'fit', alias: 'desk', data: { assets, ...part(0, FITTED) } }));

      /** Each request goes to two processes at once. */
      const twice = (t: number, path: string, body: object, headers = {}) =>
        Promise.all([t, t + 1].map((k) => ask(k, path, body, headers)));
      const send = (t: number, body: object, headers = {}) =>
        twice(t, 'models/desk/observations', { ...body, form: 'volatility' }, headers);
      const sendRows = async (from: number, wrong: number) => {
        const table = withValue(prices, wrong, 0, prices[wrong][0] / 10);
        for (const t of range(ROUND / 2)) await send(from + t, part(from + t, from + t + 1, table));
      };
      const revise = (t: number) => send(t, { ...part(t, t + 1), revise: true });
      let rounds = 0;
      const nameIn = (round: number) => (round === 0 ? assets[0] : `R${round}`);
      /** Steps that change no return. Prices are halved and then doubled, which rounds nothing. */
      const upkeep = async (t: number) => {
        const keyed = (what: string) => ({ 'idempotency-key': `${what}-${rounds}` });
        const data = { assets: assets.with(0, nameIn(rounds - 1)), ...part(0, t) };
        await succeeded((await twice(t, 'jobs', { type: 'refit', modelId: 'desk', data }, keyed('data')))[0]);
        const slip = [dates[t].replace(/^20/, '21')];
        await send(t, { ...part(t, t + 1), dates: slip }, keyed('slip'));
        await send(t, { remove: slip });
        const halved = prices.map((row) => row.with(0, row[0] / 2));
        await send(t, { ...part(t - 3, t, halved), adjusted: true });
        await twice(t, 'models/desk/universe', { rename: { [nameIn(rounds - 1)]: nameIn(rounds) } });
        await send(t, { actions: [{ date: dates[t], asset: nameIn(rounds), split: 0.5 }] });
      };
      /** A row that the refit has used is revised while it runs, except in the last round, whose refit so has a known end. */
      const round = async (last: boolean) => {
        const from = FITTED + ROUND * rounds++;
        await upkeep(from);
        await sendRows(from, from + 3);
        await send(from, { confirm: [{ date: dates[from + 3], asset: nameIn(rounds) }] });
        if (last) await revise(from + 3);
        const job = await ask(
          rounds,
          'jobs',
          { type: 'refit', modelId: 'desk' },
          { 'idempotency-key': `refit-${rounds}` },
        );
        await Promise.all([revise(from + 3), sendRows(from + ROUND / 2, from + ROUND - 3)]);
        await Promise.all([revise(from + ROUND - 3), succeeded(job)]);
      };

      const kill = (pids: number[]) => pids.forEach((pid) => process.kill(pid, 'SIGKILL'));
      const replace = async (k: number) => void (await apis[k].stop('SIGKILL'), (apis[k] = launch(ports[k])));
      const faults = [
        () => replace(0),
        async () => kill(service.pids('worker')),
        async () => kill([await storePid(service)]),
        ...(whole
          ? [() => replace(1), async () => kill(service.pids('API')), async () => kill(service.pids('worker'))]
          : []),
      ];
      const disturb = async () => {
        for (const fault of faults) {
          const { version } = await ask(1, 'models/desk');
          await eventually(async () => calm || (await ask(0, 'models/desk')).version > version + 8, 120);
          if (!calm) await fault();
          await sleep(100);
        }
        calm = true;
      };
      const work = async () => {
        while (!calm) await round(false);
      };
      await Promise.all([disturb(), work()]);
      await round(true);

      const end = FITTED + ROUND * rounds;
      const undisturbed = await fitTo(end - ROUND / 2);
      undisturbed.observe(part(end - ROUND / 2, end));
      undisturbed.changeUniverse({ rename: { [assets[0]]: nameIn(rounds) } });
      for (const k of range(3)) expect(await ask(k, 'models/desk/forecast')).toMatchObject(undisturbed.forecast());
      const { items } = await ask(0, 'models/desk/journal?limit=1000');
      const count = (type: string) => items.filter((change) => change.type === type).length;
      expect(['rows', 'revision', 'refit', 'universe'].map(count)).toEqual(
        [ROUND + 1, 6, 2, 1].map((each) => each * rounds),
      );
    },
  );
});
