import type { Redis, RedisOptions } from 'ioredis';
import type { Logger } from 'pino';
import { Calls } from './calls.js';
import { connect, type ConnectionSettings } from './connection.js';
import { Datasets } from './datasets.js';
import { Jobs } from './jobs.js';
import { keys } from './keys.js';
import { Models } from './models.js';
import { Queues } from './queues.js';
import { Room, type Memory } from './room.js';
import { script } from './script.js';
import { memoryOf, parseInfo, ServerCheck } from './server-check.js';
import { Signals } from './signals.js';
import { Tasks } from './tasks.js';
import { dropWhenLate, dropWhenMute } from './watchdog.js';

export interface StoreSettings extends ConnectionSettings {
  COVARIA_ALLOW_EVICTION: boolean;
  COVARIA_RETENTION_SECONDS: number;
  COVARIA_MODEL_RETENTION_SECONDS: number;
  COVARIA_MAX_UNFINISHED_JOBS: number;
}

/** The API gives up at once, to answer 503. A worker waits for the store to come back. */
const CONNECTION_BY_ROLE: Record<'api' | 'worker', RedisOptions> = {
  api: { enableOfflineQueue: false, maxRetriesPerRequest: 0, autoResendUnfulfilledCommands: false },
  worker: { maxRetriesPerRequest: null },
};

/** How slowly a large value may travel before silence is suspect. Only a worker sends it again, more patiently. */
const BYTES_PER_MS = { api: 20, worker: 5000 };

/** How long the API waits for a reply. */
const PATIENCE_MS = { prompt: 1500, bulk: 60_000 };

export const HEARTBEAT_LIFE_MS = 6000;

/** By the store's clock, so that the machines' clocks need not agree. */
const liveWorkers = script<number>(`
  local now = redis.call('TIME')[1] * 1000
  if a.id then
    redis.call('ZREMRANGEBYSCORE', a.key, 0, now - a.life)
    redis.call('ZADD', a.key, now, a.id)
  end
  return redis.call('ZCOUNT', a.key, now - a.life, '+inf')`);

function logOutages(connection: Redis, log: Logger): void {
  let away = false;
  connection.on('error', ({ message }: Error) => {
    if (!away) log.warn({ reason: message }, 'the store does not answer; reconnecting');
    away = true;
  });
  connection.on('ready', () => {
    if (away) log.info('the store answers again');
    away = false;
  });
}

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
  readonly room: Room;
  readonly check: ServerCheck;
  private readonly connections: Redis[];
  private readonly watchdogs: (() => void)[];

  constructor(settings: StoreSettings, role: 'api' | 'worker', log: Logger) {
    const subscriber = connect(settings, { maxRetriesPerRequest: null });
    this.redis = connect(settings, CONNECTION_BY_ROLE[role]);
    // A large value draws no reply while it is being sent, so it travels apart from the calls that must be prompt.
    const bulk = role === 'api' ? connect(settings, CONNECTION_BY_ROLE.api) : this.redis;
    this.connections = [...new Set([this.redis, subscriber, bulk])];
    for (const connection of this.connections) connection.setMaxListeners(Infinity).on('error', () => undefined);
    logOutages(this.redis, log);
    logOutages(subscriber, log.child({ connection: 'signals' }));
    this.watchdogs = [subscriber, bulk].map((connection) => dropWhenMute(connection, BYTES_PER_MS[role]));
    if (role === 'api')
      this.watchdogs.push(dropWhenLate(this.redis, PATIENCE_MS.prompt), dropWhenLate(bulk, PATIENCE_MS.bulk));
    this.room = new Room(log);
    this.check = new ServerCheck(this.redis, settings.COVARIA_ALLOW_EVICTION, this.room, log);

    const retentionMs = Math.ceil(1000 * settings.COVARIA_RETENTION_SECONDS);
    this.signals = new Signals(this.redis, subscriber);
    this.queues = new Queues(this.redis, this.signals);
    this.datasets = new Datasets(this.redis, bulk, retentionMs);
    this.models = new Models(this.redis, Math.ceil(1000 * settings.COVARIA_MODEL_RETENTION_SECONDS));
    this.jobs = new Jobs(
      this.redis,
      bulk,
      retentionMs,
      settings.COVARIA_MAX_UNFINISHED_JOBS,
      this.datasets,
      this.models,
    );
    this.tasks = new Tasks(this.redis);
    this.calls = new Calls(this.redis, role === 'api' ? subscriber : undefined);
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

  async memory(): Promise<Memory> {
    return memoryOf(parseInfo(await this.redis.info('memory')));
  }

  /** Throws unless the store can take so many bytes of new work, and keep them. */
  async requireRoom(bytes: number): Promise<void> {
    await this.check.requireSafe();
    this.room.require(bytes);
  }

  /** Counts the workers that are alive, after noting a heartbeat of the one named. */
  workers(heartbeatOf?: string): Promise<number> {
    return liveWorkers(this.redis, { key: keys.workers, life: HEARTBEAT_LIFE_MS, id: heartbeatOf });
  }

  close(): void {
    this.check.close();
    for (const stop of this.watchdogs) stop();
    for (const connection of this.connections) connection.disconnect();
  }
}
