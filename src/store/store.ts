import type { Redis, RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import type { Settings } from '../service/settings.js';
import { Calls } from './calls.js';
import { connect, storeFull } from './connection.js';
import { Datasets } from './datasets.js';
import { Jobs } from './jobs.js';
import { keys } from './keys.js';
import { Models } from './models.js';
import { Queues } from './queues.js';
import { script } from './script.js';
import { Signals } from './signals.js';
import { Tasks } from './tasks.js';

/** The API gives up at once, to answer 503. A worker waits for the store to come back. */
const CONNECTION_BY_ROLE: Record<'api' | 'worker', RedisOptions> = {
  api: {
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    socketTimeout: 1500,
  },
  worker: { maxRetriesPerRequest: null },
};

/** New work is refused above this share of the memory limit. The rest lets accepted work end, and reads go on. */
const FULL_AT = 0.9;
const HEARTBEAT_LIFE_MS = 6000;

/** By the store's clock, so that the machines' clocks need not agree. */
const liveWorkers = script<number>(`
  local now = redis.call('TIME')[1] * 1000
  if a.id then
    redis.call('ZREMRANGEBYSCORE', a.key, 0, now - a.life)
    redis.call('ZADD', a.key, now, a.id)
  end
  return redis.call('ZCOUNT', a.key, now - a.life, '+inf')`);

/** Everything that one process keeps in Redis. */
export class Store {
  readonly redis: Redis;
  readonly signals: Signals;
  readonly queues: Queues;
  readonly datasets: Datasets;
  readonly models: Models;
  readonly jobs: Jobs;
  readonly tasks: Tasks;
  readonly calls: Calls;
  private readonly connections: Redis[];

  constructor(settings: Settings, role: 'api' | 'worker', log: Logger) {
    const subscriber = connect(settings, { maxRetriesPerRequest: null });
    this.redis = connect(settings, CONNECTION_BY_ROLE[role]);
    // A large upload draws no reply while it is being sent, so it travels apart from the calls that must be prompt.
    const bulk = role === 'api' ? connect(settings, { ...CONNECTION_BY_ROLE.api, socketTimeout: 60_000 }) : this.redis;
    this.connections = [...new Set([this.redis, subscriber, bulk])];
    for (const connection of this.connections) connection.setMaxListeners(0).on('error', () => undefined);
    let away = false;
    this.redis.on('error', ({ message }: Error) => {
      if (!away) log.warn({ reason: message }, 'the store does not answer; reconnecting');
      away = true;
    });
    this.redis.on('ready', () => {
      if (away) log.info('the store answers again');
      away = false;
    });

    const retentionMs = Math.ceil(1000 * settings.COVARIA_RETENTION_SECONDS);
    this.signals = new Signals(this.redis, subscriber);
    this.queues = new Queues(this.redis, this.signals);
    this.datasets = new Datasets(this.redis, bulk, retentionMs);
    this.models = new Models(this.redis, 'model', Math.ceil(1000 * settings.COVARIA_MODEL_RETENTION_SECONDS));
    this.jobs = new Jobs(this.redis, retentionMs, settings.COVARIA_MAX_UNFINISHED_JOBS, this.datasets, this.models);
    this.tasks = new Tasks(this.redis);
    this.calls = new Calls(this.redis);
  }

  /** Resolves once every connection is up. */
  async connected(): Promise<void> {
    const pending = this.connections.filter(({ status }) => status !== 'ready');
    await Promise.all(pending.map((connection) => new Promise((resolve) => connection.once('ready', resolve))));
  }

  /** Sends the commands that `issue` starts in one packet and in their order, so that Redis syncs its log once for all. */
  together<const Steps extends readonly unknown[]>(
    issue: () => Steps,
  ): Promise<{ -readonly [K in keyof Steps]: Awaited<Steps[K]> }> {
    if (this.redis.status === 'ready') {
      const { stream } = this.redis;
      stream.cork();
      setImmediate(() => stream.uncork());
    }
    return Promise.all(issue());
  }

  /** `limit` is 0 if Redis has none. */
  async memory(): Promise<{ used: number; limit: number; policy: string }> {
    const info = await this.redis.info('memory');
    const read = (name: string): string => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1] ?? '';
    return { used: Number(read('used_memory')), limit: Number(read('maxmemory')), policy: read('maxmemory_policy') };
  }

  async requireRoom(bytes: number): Promise<void> {
    const { used, limit } = await this.memory();
    if (limit > 0 && used + bytes > FULL_AT * limit) throw storeFull();
  }

  /** Counts the workers that are alive, after noting a heartbeat of the one named. */
  workers(heartbeatOf?: string): Promise<number> {
    return liveWorkers(this.redis, { key: keys.workers, life: HEARTBEAT_LIFE_MS, id: heartbeatOf });
  }

  close(): void {
    for (const connection of this.connections) connection.disconnect();
  }
}
