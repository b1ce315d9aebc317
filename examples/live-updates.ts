// Fits a model once, then keeps it up to date as prices arrive. Run it with `npx tsx examples/live-updates.ts`.
import { readFile } from 'node:fs/promises';
import { CovariaClient } from 'covaria/client';

const client = new CovariaClient({ url: process.env.COVARIA_URL, apiKey: process.env.COVARIA_API_KEY });

// The last ten days of the simulated file stand in for a live feed.
const lines = (await readFile(new URL('simulated-prices.csv', import.meta.url), 'utf8')).trim().split('\n');
const feed = lines.splice(-10).map((line) => line.split(','));

const dataset = await client.upload(lines.join('\n'), { kind: 'prices' });
const { modelId, assets, asOf } = await client.run(
  { type: 'fit', data: { datasetId: dataset.id }, model: { name: 'dcc' } },
  { onProgress: ({ status, progress }) => console.log(`${status}: ${Math.round(100 * progress)}%`) },
);
console.log(`Fitted ${assets.length} assets up to ${asOf}.`);

const weights = Object.fromEntries(assets.map((asset) => [asset, 1 / assets.length]));
for (const [date, ...prices] of feed) {
  // The client retries after a passing fault, and the model never takes a row twice.
  const { version } = await client.observe(modelId, {
    kind: 'prices',
    assets,
    dates: [date],
    values: [prices.map(Number)],
  });
  const { valueAtRisk } = await client.risk(modelId, { weights, level: 0.99 });
  console.log(`${date}  version ${version}  99% value at risk of equal weights: ${(100 * valueAtRisk).toFixed(2)}%`);
}
