// Whether a Redis can keep our promises. It asks only INFO and commands of our own, since managed services disable CONFIG.
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { codedError, type CovariaError } from '../core/errors.js';
import { LEAST_ACL, refusedCommand, storeFault } from './connection.js';
import { keys } from './keys.js';
import type { Memory, Room } from './room.js';
import { script } from './script.js';

export const LEAST_VERSION = 7;
const CHECK_EVERY_MS = 10_000;

export interface ServerFault {
  /** `unusable` stops all work, `unsafe` only new work, and a `warning` nothing. */
  level: 'unusable' | 'unsafe' | 'warning';
  /** What is wrong, and what to change. */
  message: string;
}

export type Info = Record<string, string | undefined>;

export function parseInfo(text: string): Info {
  const info: Info = {};
  for (const line of text.split('\n')) {
    const colon = line.indexOf(':');
    if (colon > 0) info[line.slice(0, colon)] = line.slice(colon + 1).trimEnd();
  }
  return info;
}

export const memoryOf = (info: Info): Memory => ({
  used: Number(info.used_memory),
  limit: Number(info.maxmemory ?? 0),
});

function judgeEviction({ maxmemory_policy: policy }: Info, allowed: boolean): ServerFault[] {
  if (policy === 'noeviction') return [];
  if (!policy)
    return [{ level: 'warning', message: 'Redis does not report its maxmemory-policy. Make sure it is noeviction.' }];
  const message = `Redis’s maxmemory-policy is ${policy}, under which it deletes jobs and models when memory runs short. Set it to noeviction`;
  return allowed
    ? [{ level: 'warning', message: `${message}.` }]
    : [{ level: 'unsafe', message: `${message}, or accept such losses with COVARIA_ALLOW_EVICTION=true.` }];
}

function judgeInfo(info: Info): ServerFault[] {
  const findings: ServerFault[] = [];
  const add = (level: ServerFault['level'], message: string): unknown => findings.push({ level, message });
  if (parseInt(info.redis_version ?? '') < LEAST_VERSION)
    add('unusable', `Redis is version ${info.redis_version}. Use ${LEAST_VERSION} or later, or Valkey.`);
  if (info.cluster_enabled === '1')
    add('unusable', 'Redis runs in cluster mode. Use a server with cluster-enabled no, alone or under Sentinel.');
  // Only a warning, because it is the refusal of a write that makes us reconnect after a failover.
  if (info.role === 'slave')
    add('warning', 'Redis is a replica. Unless it is failing over, point REDIS_URL at the primary.');
  if (info.aof_enabled === '0')
    add('warning', 'Redis keeps no log, so a restart loses the latest writes. Set appendonly yes.');
  if (Number(info.evicted_keys) > 0)
    add('warning', `Redis has evicted ${info.evicted_keys} keys since it started. Jobs or models may be lost.`);
  return findings;
}

const runScript = script<number>(`redis.call('TIME') return redis.call('EXISTS', a.key)`);

/** Rejects if the store does not answer. */
async function examine(redis: Redis, allowEviction: boolean, room: Room): Promise<ServerFault[]> {
  const refusals: ServerFault[] = [];
  const attempt = <Reply>(command: Promise<Reply>, what: string, advice: string): Promise<Reply | undefined> =>
    command.catch((error: Error) => {
      if (error.name !== 'ReplyError' || storeFault(error)?.code === 'store-unavailable') throw error;
      refusals.push({ level: 'unusable', message: `Redis refuses ${what} (${error.message.slice(0, 60)}). ${advice}` });
      return undefined;
    });
  const grant = `Give its user the ACL \`${LEAST_ACL}\``;
  const [text] = await Promise.all([
    attempt(redis.info(), 'INFO', `${grant}.`),
    attempt(redis.publish(keys.signals, 'check'), 'the channel covaria:signals', `${grant}.`),
    attempt(runScript(redis, { key: keys.tenants }), 'scripts on the keys covaria:*', `${grant}.`),
    attempt(redis.pexpiretime(keys.tenants), 'PEXPIRETIME', `Use Redis ${LEAST_VERSION} or later. ${grant}.`),
  ]);
  if (!text) return refusals;
  const info = parseInfo(text);
  room.note(memoryOf(info));
  const reported = judgeInfo(info);
  // An old or clustered server also refuses commands, and that would only hide the cause.
  const explained = reported.some(({ level }) => level === 'unusable');
  return [...(explained ? [] : refusals), ...reported, ...judgeEviction(info, allowEviction)];
}

/** What to change, by the command of the handshake that Redis refused. */
const HANDSHAKE_ADVICE = new Map([
  ['select', 'End REDIS_URL with the number of a database that exists.'],
  ['hello', 'Check the user and password in REDIS_URL.'],
  ['auth', 'Check the user and password in REDIS_URL.'],
]);

function refusal(findings: ServerFault[]): CovariaError | undefined {
  const faults = findings.filter(({ level }) => level !== 'warning').map(({ message }) => message);
  return faults.length > 0 ? codedError('store-misconfigured', faults.join(' ')) : undefined;
}

/** Examines the server whenever a connection comes up and now and then, and logs each new finding. */
export class ServerCheck {
  private findings: ServerFault[] = [];
  private latest: Promise<void> = Promise.resolve();
  private readonly timer = setInterval(() => void this.run(), CHECK_EVERY_MS).unref();

  constructor(
    private readonly redis: Redis,
    private readonly allowEviction: boolean,
    private readonly room: Room,
    private readonly log: Logger,
  ) {
    redis.on('ready', () => void this.run());
    redis.on('error', (error: Error) => {
      const advice = HANDSHAKE_ADVICE.get(refusedCommand(error) ?? '');
      if (advice)
        this.note([{ level: 'unusable', message: `Redis refuses the connection (${error.message}). ${advice}` }]);
    });
  }

  private note(findings: ServerFault[]): void {
    for (const { level, message } of findings)
      if (!this.findings.some((known) => known.message === message))
        this.log[level === 'warning' ? 'warn' : 'error'](message);
    if (refusal(this.findings) && !refusal(findings)) this.log.info('the store is fit for use again');
    this.findings = findings;
  }

  run(): Promise<void> {
    if (this.redis.status === 'ready')
      this.latest = examine(this.redis, this.allowEviction, this.room).then(
        (findings) => this.note(findings),
        () => undefined,
      );
    return this.latest;
  }

  get refusesWork(): boolean {
    return refusal(this.findings) !== undefined;
  }

  /** The error that says why no work at all can be done, if so. */
  get unusable(): CovariaError | undefined {
    return refusal(this.findings.filter(({ level }) => level === 'unusable'));
  }

  /**
   * Throws unless new work would be done and kept. It goes by the policy of this very moment, and notes the memory.
   * After a fault it examines the server afresh, so that a mended one serves at once.
   */
  async requireSafe(): Promise<void> {
    await (this.unusable ? this.run() : this.latest);
    if (this.unusable) throw this.unusable;
    const memory = parseInfo(await this.redis.info('memory'));
    const unsafe = refusal(judgeEviction(memory, this.allowEviction));
    if (unsafe) throw unsafe;
    this.room.note(memoryOf(memory));
  }

  close(): void {
    clearInterval(this.timer);
  }
}
