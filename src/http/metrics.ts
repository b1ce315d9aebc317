import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { storeFault } from '../store/connection.js';
import { keys } from '../store/keys.js';
import { LANES, parseQueueName } from '../store/queues.js';
import { DURATION_BUCKETS, type Statistic } from '../store/statistics.js';
import type { Store } from '../store/store.js';

type Labels = Record<string, string | number>;

function addGauge(registry: Registry, name: string, help: string, samples: [Labels, number][]): void {
  const gauge = new Gauge({ name, help, labelNames: Object.keys(samples[0]?.[0] ?? {}), registers: [registry] });
  for (const [labels, value] of samples) gauge.set(labels, value);
}

/** Each lane's figures are over the queues of all tenants. */
async function addQueues(registry: Registry, { queues }: Store): Promise<void> {
  const lanes = LANES.map((queue) => ({ queue, waiting: 0, active: 0, age: 0 }));
  const count = async (name: string): Promise<void> => {
    const [counts, heads] = await Promise.all([
      queues.get(name).getJobCounts('waiting', 'prioritized', 'active'),
      queues.get(name).getJobs(['waiting', 'prioritized'], 0, 0, true),
    ]);
    const lane = lanes[LANES.indexOf(parseQueueName(name).lane)];
    lane.waiting += counts.waiting + counts.prioritized;
    lane.active += counts.active;
    lane.age = Math.max(lane.age, ...heads.filter(Boolean).map(({ timestamp }) => (Date.now() - timestamp) / 1000));
  };
  await Promise.all((await queues.inUse(LANES)).map(count));
  addGauge(
    registry,
    'covaria_queue_waiting',
    'Entries that no worker has taken.',
    lanes.map(({ queue, waiting }) => [{ queue }, waiting]),
  );
  addGauge(
    registry,
    'covaria_queue_active',
    'Entries in a worker’s hands.',
    lanes.map(({ queue, active }) => [{ queue }, active]),
  );
  addGauge(
    registry,
    'covaria_queue_age_seconds',
    'How long the next entry has waited.',
    lanes.map(({ queue, age }) => [{ queue }, age]),
  );
}

/** The durations are counted in Redis, so their histogram is put together from its three kinds of series. */
function addJobCounts(registry: Registry, stored: Record<string, string>): void {
  const ended = new Counter({
    name: 'covaria_jobs_ended_total',
    help: 'Jobs that have ended; code is that of a failure.',
    labelNames: ['type', 'model', 'status', 'code'],
    registers: [registry],
  });
  const durations = new Map<string, { labels: Labels; sum: number; counts: number[] }>();
  const edges = [...DURATION_BUCKETS, '+Inf'];
  for (const [field, text] of Object.entries(stored)) {
    const statistic = JSON.parse(field) as Statistic;
    const labels = { type: statistic[1], model: statistic[2] };
    if (statistic[0] === 'ended') {
      ended.inc({ ...labels, status: statistic[3], code: statistic[4] }, Number(text));
      continue;
    }
    const own = durations.get(JSON.stringify(labels)) ?? { labels, sum: 0, counts: edges.map(() => 0) };
    durations.set(JSON.stringify(labels), own);
    if (statistic[0] === 'seconds') own.sum = Number(text);
    else
      for (let k = (statistic[3] + edges.length) % edges.length; k < edges.length; k++) own.counts[k] += Number(text);
  }
  const [name, help] = ['covaria_job_seconds', 'The durations of successful jobs.'];
  const values = [...durations.values()].flatMap(({ labels, sum, counts }) => [
    ...edges.map((le, k) => ({ metricName: `${name}_bucket`, labels: { ...labels, le }, value: counts[k] })),
    { metricName: `${name}_sum`, labels, value: sum },
    { metricName: `${name}_count`, labels, value: counts.at(-1) },
  ]);
  // The library's own histogram takes only single observations.
  registry.registerMetric({ name, get: () => ({ name, help, type: 'histogram', values }) } as unknown as Histogram);
}

async function addModels(registry: Registry, { models }: Store, tenants: readonly string[]): Promise<void> {
  const gauge = (name: string, help: string, ...labels: string[]): Gauge =>
    new Gauge({
      name: `covaria_model_${name}`,
      help,
      labelNames: ['tenant', 'model', ...labels],
      registers: [registry],
    });
  const age = gauge('last_row_age_seconds', 'Since the date of its last row or, without dates, its last change.');
  const bias = gauge('bias', 'Realised over stated volatility, on all rows scored.', 'book');
  const recentBias = gauge('recent_bias', 'The same on the latest rows.', 'book');
  const holding = gauge('risk_holding', 'Whether its stated risk holds.', 'book');
  for (const tenant of tenants)
    for await (const { name: model, status, createdAt } of models.inUse(tenant)) {
      const last = status.asOf ?? status.updatedAt;
      age.set({ tenant, model }, (Date.now() - (last ? Date.parse(last) : createdAt)) / 1000);
      for (const { book, ...score } of status.calibration?.books ?? []) {
        bias.set({ tenant, model, book }, score.bias);
        recentBias.set({ tenant, model, book }, score.recentBias);
        holding.set({ tenant, model, book }, Number(score.holding));
      }
    }
}

async function describeStore(store: Store, tenants: readonly string[]): Promise<Registry> {
  const registry = new Registry();
  try {
    const [workers, { used, limit }, counts] = await Promise.all([
      store.workers(),
      store.memory(),
      store.redis.hgetall(keys.statistics),
      addQueues(registry, store),
      addModels(registry, store, tenants),
    ]);
    addGauge(registry, 'covaria_workers', 'Workers with a recent heartbeat.', [[{}, workers]]);
    addGauge(registry, 'covaria_store_bytes', 'The memory that Redis uses.', [[{}, used]]);
    addGauge(registry, 'covaria_store_limit_bytes', 'Its limit, or 0.', [[{}, limit]]);
    addGauge(registry, 'covaria_store_misconfigured', 'Whether new work is refused for how Redis is set up.', [
      [{}, Number(store.check.refusesWork)],
    ]);
    addJobCounts(registry, counts);
  } catch (error) {
    if (!storeFault(error)) throw error;
  }
  addGauge(registry, 'covaria_store_up', 'Whether Redis answers.', [
    [{}, registry.getSingleMetric('covaria_workers') ? 1 : 0],
  ]);
  return registry;
}

/** Prometheus metrics: this process's own, and the whole service's as Redis knows them. */
export class Metrics {
  private readonly own = new Registry();
  readonly requests = new Histogram({
    name: 'covaria_http_request_seconds',
    help: 'The time that this API process took to answer, long polls included.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.002, 0.01, 0.05, 0.25, 1, 5, 30],
    registers: [this.own],
  });

  constructor(private readonly store: Store) {
    collectDefaultMetrics({ register: this.own, eventLoopMonitoringPrecision: 100 });
  }

  /** Only the models of these tenants are named. */
  async render(tenants: readonly string[]): Promise<string> {
    return Registry.merge([this.own, await describeStore(this.store, tenants)]).metrics();
  }
}
