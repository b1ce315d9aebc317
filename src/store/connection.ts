import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { Redis, type RedisOptions } from 'ioredis';
import { codedError, CovariaError, StartupError } from '../core/errors.js';

export interface ConnectionSettings {
  REDIS_URL?: string;
  COVARIA_REDIS_CA?: string;
}

export const LEAST_ACL = '~covaria:* &covaria:* +@all -@dangerous +info';

/** A URL has an IPv6 address in brackets, and a socket takes it without. */
const bare = (host: string): string => host.replace(/^\[|\]$/g, '');

/** Proxies route by the server name, and Node sends none by itself. An address must not be sent as one. */
function serverName(host: string): { servername?: string } {
  return host && isIP(bare(host)) === 0 ? { servername: host } : {};
}

/** ioredis hands what its NAT map returns to TLS, which is the one way to name a primary that Sentinel picks. */
function namedAddress(address: string): { host: string; port: number } {
  const host = address.slice(0, address.lastIndexOf(':'));
  return { host, port: Number(address.slice(host.length + 1)), ...serverName(host) };
}

/** redis[s]+sentinel://[user][:password]@host:port,host:port/name[/db][?sentinelPassword=…] */
const SENTINEL_URL = /^rediss?\+sentinel:\/\/(?:([^:@]*)(?::([^@]*))?@)?([^/@]+)\/([^/?]+)(?:\/(\d+))?(?:\?(.*))?$/;

function sentinelOptions(url: string, tls: ConnectionOptions | undefined): RedisOptions {
  const [, username, password, hosts, name, db, query] = SENTINEL_URL.exec(url) ?? [];
  if (!name) throw new StartupError('REDIS_URL: use redis+sentinel://:password@host:26379,host:26379/master-name');
  const addresses = hosts.split(',').map((host) => new URL(`redis://${host}`));
  return {
    name,
    sentinels: addresses.map(({ hostname, port }) => ({ host: bare(hostname), port: Number(port || 26379) })),
    username: username ? decodeURIComponent(username) : undefined,
    password: password ? decodeURIComponent(password) : undefined,
    sentinelPassword: new URLSearchParams(query).get('sentinelPassword') ?? undefined,
    db: Number(db ?? 0),
    failoverDetector: true,
    sentinelRetryStrategy: () => 200,
    sentinelCommandTimeout: 1000,
    ...(tls && {
      enableTLSForSentinelMode: true,
      natMap: namedAddress,
      sentinelTLS: tls,
    }),
  };
}

/** The name of the command, if this is Redis's refusal of one. */
export function refusedCommand(error: Error): string | undefined {
  return error.name === 'ReplyError' ? (error as { command?: { name: string } }).command?.name : undefined;
}

function directOptions(url: string, tls: ConnectionOptions | undefined): RedisOptions {
  const { hostname, pathname } = new URL(url);
  if (!/^\/?\d*$/.test(pathname)) throw new StartupError('REDIS_URL: the database must be a number, as in /0');
  return { tls: tls && { ...tls, ...serverName(hostname) } };
}

/** A connection that keeps reconnecting for ever. */
export function connect(
  { REDIS_URL: url, COVARIA_REDIS_CA: authority }: ConnectionSettings,
  overrides: RedisOptions,
): Redis {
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
  const redis = url.includes('+sentinel://')
    ? new Redis({ ...options, ...sentinelOptions(url, tls) })
    : new Redis(url, { ...options, ...directOptions(url, tls) });
  // ioredis would go on in database 0, among the records of whoever uses that.
  return redis.on('error', (error: Error) => refusedCommand(error) === 'select' && redis.disconnect(true));
}

export function storeFull(): CovariaError {
  return codedError('store-full', 'The store is full. Delete datasets, jobs or models, or give it more memory.');
}

export function storeUnavailable(): CovariaError {
  return codedError('store-unavailable', 'The store does not answer. Try again shortly.', { retryAfterSeconds: 1 });
}

const UNREACHABLE =
  /Command timed out|has been mute|isn't writeable|Connection is closed|max retries|Command aborted|ECONN|EPIPE|^(LOADING|READONLY|MASTERDOWN|MISCONF|NOREPLICAS|BUSY) /;

/** What Redis answers a user whose ACL is too narrow, and what an old or clustered one answers anybody. */
const REFUSED =
  /^(NOPERM|CROSSSLOT|MOVED|CLUSTERDOWN) |^ERR (unknown command|Unknown Redis command|ACL failure|The user executing the script|Script attempted to access)/;

function storeRefuses(): CovariaError {
  const detail = `Redis refuses a command. It must be version 7 or later, no cluster, and allow \`${LEAST_ACL}\`.`;
  return codedError('store-misconfigured', detail);
}

/** The error to show for a fault of Redis, or undefined if this is none. */
export function storeFault(error: unknown): CovariaError | undefined {
  if (!(error instanceof Error) || error instanceof CovariaError) return undefined;
  const { previousErrors = [] } = error as { previousErrors?: Error[] };
  const messages = [error, ...previousErrors].map(({ message }) => message);
  if (messages.some((message) => message.includes('OOM command not allowed'))) return storeFull();
  if (messages.some((message) => REFUSED.test(message))) return storeRefuses();
  return messages.some((message) => UNREACHABLE.test(message)) ? storeUnavailable() : undefined;
}
