import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { encode, FORMAT_VERSION, type Encoded } from '../core/encoding.js';
import type { Problem } from '../core/problem.js';
import type { Write } from '../live/journal/record.js';
import { keys } from './keys.js';
import { COMMIT } from './model-scripts.js';
import { commitArguments, type Writer } from './models.js';
import type { CallRef, ReplyAddress } from './queues.js';
import { flatten, replies, script } from './script.js';
import { Wakeup } from './signals.js';

/** A caller waits no longer than this, and then its call is withdrawn. */
export const CALL_TIMEOUTS_MS = { live: 20_000, slow: 120_000 } as const;

/**
 * Redis drops a subscriber that is 32 MB behind, so an answer over its call's allowance is stored, and not published.
 * The k-th call that a process has open is allowed this over k^1.5, and that series sums to under 16 MB.
 */
const PUBLISHED_BYTES = 6 * 2 ** 20;
const LOOK_EVERY_MS = 1000;

export type WorkerReply = { reply: Encoded<unknown> } | { error: Encoded<Problem> };

/** A published answer is written to no log. One that nobody hears is stored, as is one to an API of release 0.1.0. */
const answer = script<number>(`
  if redis.call('HEXISTS', a.key, 'input') == 0 then return 1 end
  if a.write then ${COMMIT}
  end
  if a.publish and redis.call('PUBLISH', a.channel, a.id .. ' ' .. ARGV[2] .. ' ' .. ARGV[3]) > 0 then
    redis.call('UNLINK', a.key)
    return 1
  end
  redis.call('HDEL', a.key, 'input')
  redis.call('HSET', a.key, ARGV[2], ARGV[3])
  redis.call('PUBLISH', a.channel or a.signals, a.id .. ' answered ')
  return 1`);

/** The inputs and answers of the calls that workers run on fitted models. */
export class Calls {
  private readonly listener: string = randomUUID();
  private readonly waiting = new Map<string, (heard?: WorkerReply) => void>();

  /** With a subscriber, it can wait for answers. */
  constructor(
    private readonly redis: Redis,
    subscriber?: Redis,
  ) {
    const own = keys.replies(this.listener);
    subscriber?.on('ready', () => void subscriber.subscribe(own).catch(() => undefined));
    subscriber?.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      if (String(channel) !== own) return;
      const end = message.indexOf(' ', message.indexOf(' ') + 1);
      const [id, kind] = message.toString('utf8', 0, end).split(' ');
      const bytes = message.subarray(end + 1);
      this.waiting.get(id)?.(kind === 'reply' ? { reply: bytes } : kind === 'error' ? { error: bytes } : undefined);
    });
  }

  /** Not a script, which Redis may have to be sent again: the input must be there before the queue's entry. */
  async open(id: string, input: unknown): Promise<void> {
    const fields = flatten({ format: FORMAT_VERSION, input: encode(input) });
    await replies(
      this.redis
        .multi()
        .hset(keys.call(id), ...fields)
        .pexpire(keys.call(id), CALL_TIMEOUTS_MS.slow),
    );
  }

  /** Null once the call is answered or withdrawn. */
  input(id: string): Promise<Buffer | null> {
    return this.redis.hgetBuffer(keys.call(id), 'input');
  }

  async isOpen(id: string): Promise<boolean> {
    return (await this.redis.hexists(keys.call(id), 'input')) === 1;
  }

  /**
   * Answers a call and stores the change that it made, as one step: whenever a worker dies, a call that is still open
   * has changed nothing. False if the write was not stored, and the call must run again.
   */
  async answer(call: CallRef, content: WorkerReply, change?: { write: Write; writer: Writer }): Promise<boolean> {
    const { callId: id, listener, allowance = PUBLISHED_BYTES } = call;
    const [kind, bytes] = flatten(content) as [string, Buffer];
    const [write, values = []] = change ? commitArguments(call, change.write, change.writer, 4) : [];
    const channel = listener && keys.replies(listener);
    const publish = channel && bytes.length <= allowance;
    const named = { key: keys.call(id), id, signals: keys.signals, channel, publish, write };
    return (await answer(this.redis, named, kind, bytes, ...values)) === 1;
  }

  /** The answer to the call that `start` opens. Nothing if `stop` aborts first, or the answer was lost on its way. */
  async await(
    id: string,
    start: (address: ReplyAddress) => Promise<unknown>,
    stop: AbortSignal,
  ): Promise<WorkerReply | undefined> {
    const wakeup = new Wakeup();
    let heard: WorkerReply | undefined;
    const wake = (): void => wakeup.set();
    this.waiting.set(id, (some) => ((heard = some), wake()));
    stop.addEventListener('abort', wake);
    try {
      await start({ listener: this.listener, allowance: Math.floor(PUBLISHED_BYTES / this.waiting.size ** 1.5) });
      for (let gone = 0; gone < 3 && !stop.aborted;) {
        await wakeup.wait(LOOK_EVERY_MS);
        if (heard) break;
        const [format, reply, error] = await this.redis.hmgetBuffer(keys.call(id), 'format', 'reply', 'error');
        if (reply ?? error) return reply ? { reply } : { error: error as Buffer };
        if (!format) gone++;
      }
      return heard;
    } finally {
      this.waiting.delete(id);
      stop.removeEventListener('abort', wake);
      // After this, a worker that still runs the call can change nothing.
      if (!heard) this.redis.unlink(keys.call(id)).catch(() => undefined);
    }
  }
}
