// A book's risk over HTTP, under `auto` on a simulated market.
import { Random } from '../../src/numerics/random.js';
import { quantile, range } from '../../src/numerics/vector.js';
import { formatSeconds, type BenchCase, type Measurement } from '../lib/case.js';
import { openDesk, repeat, type Desk } from '../lib/desk.js';
import { withService } from '../lib/service.js';

const onDesk = (width: number, work: (desk: Desk) => Promise<Measurement>) => (): Promise<Measurement> =>
  withService({ COVARIA_STORE_ENGINE: 'redis-server' }, async (service) =>
    work(await openDesk(service, width, 'auto', 0)),
  );

async function timed({ ask }: Desk, count: number, body: object): Promise<Measurement> {
  const times = await repeat(count, () => ask('risk', body));
  return {
    seconds: quantile(times, 0.5),
    firstSeconds: times[0],
    quality: `the first took ${formatSeconds(times[0])}`,
  };
}

/** Long two in three. */
const amountsIn = (assets: string[]): Record<string, number> =>
  Object.fromEntries(assets.map((asset, j) => [asset, j % 3 ? 1e5 : -5e4]));

/** With six digits, as a vendor's file has them. */
function exposuresTo(factors: number, assets: string[]): Record<string, Record<string, number>> {
  const random = Random.fromSeed(2);
  const column = (): Record<string, number> =>
    Object.fromEntries(assets.map((asset) => [asset, Number(random.normal().toFixed(6))]));
  return Object.fromEntries(range(factors).map((k) => [`style ${k + 1}`, column()]));
}

const attribution = (id: string, styles: number): BenchCase => ({
  id,
  title: `Risk of 3,000 positions by ${70 - styles} groups and ${styles} factors’ exposures over HTTP, median of 30`,
  target: { seconds: 0.1 },
  run: onDesk(3000, (desk) => {
    const groups = Object.fromEntries(desk.assets.map((asset, j) => [asset, `industry ${j % (70 - styles)}`]));
    const factors = { groups: styles < 70 ? groups : undefined, exposures: exposuresTo(styles, desk.assets) };
    return timed(desk, 30, { positions: amountsIn(desk.assets), factors });
  }),
});

export const cases: BenchCase[] = [
  ...[
    [30, 30],
    [3000, 100],
    [3000, 3000],
  ].map(([width, held]) => ({
    id: `book/positions-${held}-of-${width}`,
    title: `Risk of ${held} positions in money among ${width.toLocaleString('en')} assets over HTTP, median of 300`,
    target: { speedUp: 0.5 },
    run: onDesk(width, async (desk) => {
      const amounts = amountsIn(desk.assets.slice(0, held));
      const [positions, weights] = [{ positions: amounts }, { weights: amounts }];
      for (const body of [positions, weights]) await timed(desk, 300, body);
      const peer = { name: 'the same as weights', seconds: (await timed(desk, 300, weights)).seconds };
      return { seconds: (await timed(desk, 300, positions)).seconds, peer };
    }),
  })),
  {
    id: 'book/many',
    title: '200 books of 100 names among 3,000 assets, each with its own risk, in one call over HTTP, median of 5',
    target: { seconds: 1 },
    run: onDesk(3000, (desk) => {
      const holdings = range(20_000).map((k) => ({
        asset: desk.assets[(k * 37) % 3000],
        amount: k % 3 ? 1e5 : -5e4,
        tags: { book: `book ${Math.floor(k / 100)}` },
      }));
      return timed(desk, 5, { holdings, by: ['book'] });
    }),
  },
  {
    id: 'book/monte-carlo',
    title: 'Monte Carlo risk of 500 positions over ten days over HTTP, median of 3',
    target: { seconds: 5 },
    run: onDesk(500, (desk) =>
      timed(desk, 3, { positions: amountsIn(desk.assets), horizon: 10, method: 'monte-carlo' }),
    ),
  },
  attribution('book/attribution', 10),
  attribution('book/attribution-dense', 70),
];
