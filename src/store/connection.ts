import { readFileSync } from 'node:fs';
import type { ConnectionOptions } from 'node:tls';
import { Redis, type RedisOptions } from 'ioredis';
import { CovariaError } from '../core/errors.js';
import { StartupError, type Settings } from '../service/settings.js';

/** redis[s]+sentinel://[user][:password]@host:port,host:port/name[/db][?sentinelPassword=…] */
const SENTINEL_URL = /^rediss?\+sentinel:\/\/(?:([^:@]*)(?::([^@]*))?@)?([^/@]+)\/([^/?]+)(?:\/(\d+))?(?:\?(.*))?$/;

function sentinelOptions(url: string, tls: ConnectionOptions | undefined): RedisOptions {
  const [, username, password, hosts, name, db, query] = SENTINEL_URL.exec(url) ?? [];
  if (!name) throw new StartupError('REDIS_URL: use redis+sentinel://:password@host:26379,host:26379/master-name');
  const addresses = hosts.split(',').map((host) => new URL(`redis://${host}`));
  return {
    name,
    sentinels: addresses.map(({ hostname, port }) => ({ host: hostname, port: Number(port || 26379) })),
    username: username ? decodeURIComponent(username) : undefined,
    password: password ? decodeURIComponent(password) : undefined,
    sentinelPassword: new URLSearchParams(query).get('sentinelPassword') ?? undefined,
    db: Number(db ?? 0),
    failoverDetector: true,
    sentinelRetryStrategy: () => 200,
    sentinelCommandTimeout: 1000,
    ...(tls && { sentinelTLS: tls, enableTLSForSentinelMode: true }),
  };
}

/** A connection that keeps reconnecting for ever. */
export function connect({ REDIS_URL: url, COVARIA_REDIS_CA: authority }: Settings, overrides: RedisOptions): Redis {
  if (!url) throw new StartupError('Set REDIS_URL, or use `serve`, which brings its own store.');
  const tls = url.startsWith('rediss') ? { ca: authority ? readFileSync(authority) : undefined } : undefined;
  const options: RedisOptions = {
    tls,
    retryStrategy: (attempt) => Math.min(50 * attempt, 500),
    // After a failover, the old primary answers READONLY.
    reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    connectTimeout: 2000,
    keepAlive: 10_000,
    ...overrides,
  };
  return url.includes('+sentinel://')
    ? new Redis({ ...options, ...sentinelOptions(url, tls) })
    : new Redis(url, options);
}

export function storeFull(): CovariaError {
  return new CovariaError('store-full', 'The store is full. Delete datasets, jobs or models, or give it more memory.', {
    status: 507,
  });
}

export function storeUnavailable(): CovariaError {
  return new CovariaError('store-unavailable', 'The store does not answer. Try again shortly.', {
    status: 503,
    retryAfterSeconds: 1,
  });
}

const UNREACHABLE =
  /Command timed out|Socket timeout|isn't writeable|Connection is closed|max retries|Command aborted|ECONN|EPIPE|^(LOADING|READONLY|MASTERDOWN|MISCONF|NOREPLICAS|BUSY) /;

/** The error to show for a fault of Redis, or undefined if this is none. */
export function storeFault(error: unknown): CovariaError | undefined {
  if (!(error instanceof Error) || error instanceof CovariaError) return undefined;
  const { previousErrors = [] } = error as { previousErrors?: Error[] };
  const messages = [error, ...previousErrors].map(({ message }) => message);
  if (messages.some((message) => message.includes('OOM command not allowed'))) return storeFull();
  return messages.some((message) => UNREACHABLE.test(message)) ? storeUnavailable() : undefined;
}
