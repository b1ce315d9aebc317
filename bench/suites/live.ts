// Calls on live models over HTTP, one after another on one connection.
import { Redis } from 'ioredis';
import type { Service } from '../../harness/processes.js';
import { quantile, range } from '../../src/numerics/vector.js';
import { formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';
import { openDesk, repeat, type Desk } from '../lib/desk.js';
import { withService } from '../lib/service.js';

const ENGINES = ['redis-server', 'wasm'] as const;

function summary(times: number[], more: string = ''): Measurement {
  return { seconds: quantile(times, 0.5), quality: `99th percentile ${formatSeconds(quantile(times, 0.99))}${more}` };
}

/** What the store's log grows by for each step. */
async function loggedBytes(
  { redisUrl }: Service,
  count: number,
  step: () => Promise<number>,
): Promise<[number[], number]> {
  const redis = new Redis(redisUrl);
  await redis.config('SET', 'auto-aof-rewrite-percentage', '0');
  const size = async (): Promise<number> => Number(/aof_current_size:(\d+)/.exec(await redis.info('persistence'))?.[1]);
  const before = await size();
  const times = await repeat(count, step);
  const bytes = ((await size()) - before) / count;
  redis.disconnect();
  return [times, bytes];
}

const smallCases = ENGINES.flatMap((engine): BenchCase[] => {
  const withDesk = (name: string, work: (desk: Desk, service: Service) => Promise<Measurement>): Promise<Measurement> =>
    withService({ COVARIA_STORE_ENGINE: engine }, async (service) =>
      work(await openDesk(service, 30, name, 2000), service),
    );
  /** The same work differs by a third from one start of the service to the next. */
  const middleOfThree: typeof withDesk = async (name, work) => {
    const runs = [await withDesk(name, work), await withDesk(name, work), await withDesk(name, work)];
    const [least, middle, most] = runs.sort((a, b) => a.seconds - b.seconds);
    const spread = `three starts gave ${formatSeconds(least.seconds)} to ${formatSeconds(most.seconds)}`;
    return { ...middle, quality: `${middle.quality}; ${spread}` };
  };
  return [
    ...['auto', 'dcc'].map((name) => ({
      id: `live/update-${name}-${engine}`,
      title: `Update and forecast of \`${name}\` on 30 assets over HTTP, median of 1,000 after as many, ${engine} store`,
      target: { seconds: 0.003 },
      run: () =>
        middleOfThree(name, async ({ update }) => {
          const first = await repeat(1000, update);
          const early = ` (target 15 ms); the first 100 have a median of ${formatSeconds(quantile(first.slice(0, 100), 0.5))}`;
          return { ...summary(await repeat(1000, update), early), firstSeconds: first[0] };
        }),
    })),
    {
      id: `live/ask-${engine}`,
      title: `Forecast or risk of \`auto\` on 30 assets over HTTP, the slower median of 2,000, ${engine} store`,
      target: { seconds: 0.0015 },
      run: () =>
        middleOfThree('auto', async ({ assets, ask }, service) => {
          const weights = Object.fromEntries(assets.map((asset) => [asset, 1 / 30]));
          const [forecasts, bytes] = await loggedBytes(service, 2000, () => ask('forecast'));
          const medians = [forecasts, await repeat(2000, () => ask('risk', { weights }))].map((times) =>
            quantile(times, 0.5),
          );
          const quality = `forecast ${formatSeconds(medians[0])}, risk ${formatSeconds(medians[1])}; ${bytes.toFixed(1)} bytes logged a call`;
          return { seconds: Math.max(...medians), quality };
        }),
    },
  ];
});

const WIDTHS: [name: string, assets: number][] = [
  ['auto', 3],
  ['bmdc', 3],
  ['auto', 30],
  ['auto', 50],
  ['auto', 450],
  ['ewma', 450],
];

export const cases: BenchCase[] = [
  ...smallCases,
  ...ENGINES.map((engine) => ({
    id: `live/update-3000-${engine}`,
    title: `Update and volatilities of \`auto\` on 3,000 assets over HTTP, median of 200, ${engine} store`,
    target: { seconds: 0.05 },
    run: () =>
      withService({ COVARIA_STORE_ENGINE: engine }, async (service) => {
        const { update } = await openDesk(service, 3000, 'auto', 200);
        const [times, bytes] = await loggedBytes(service, 200, () => update('volatility'));
        const logged = `; ${Math.round(bytes / 1000)} kB logged an update (target 302)`;
        return { ...summary(times, logged), firstSeconds: times[0] };
      }),
  })),
  {
    id: 'live/bytes',
    title: 'Bytes logged for an update, mean of 400, against 2 kB + 100 an asset; the time is the median at 450 assets',
    run: () =>
      withService({ COVARIA_STORE_ENGINE: 'redis-server' }, async (service) => {
        const lines: string[] = [];
        let seconds = 0;
        for (const k of range(WIDTHS.length)) {
          const [name, width] = WIDTHS[k];
          const { update } = await openDesk(service, width, name, 400);
          const [times, bytes] = await loggedBytes(service, 400, () => update(width > 100 ? 'volatility' : undefined));
          lines.push(`${name} ${width}: ${(bytes / 1000).toFixed(1)} of ${(2 + width / 10).toFixed(1)} kB`);
          if (name === 'auto') seconds = quantile(times, 0.5);
        }
        return { seconds, quality: lines.join('; ') };
      }),
  },
];
