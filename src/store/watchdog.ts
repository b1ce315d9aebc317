// After a failover, or behind a firewall that forgot it, a connection may go mute without ever being closed.
import type { Redis } from 'ioredis';

const TICK_MS = 1000;
const PATIENCE_MS = 5000;

/**
 * Pings a connection, and drops it once nothing has been heard for a while, so that ioredis opens a new one. A large
 * value draws no reply while it is being sent, so the patience grows by the time that it takes at `bytesPerMs`, and
 * that time doubles with each drop in case the link is slower. Returns a function that stops watching.
 */
export function dropWhenMute(redis: Redis, bytesPerMs: number): () => void {
  let stream: Redis['stream'] | undefined;
  let [read, acknowledged, silentMs, drops] = [0, 0, 0, 0];
  let pinging = false;

  async function ping(on: Redis['stream']): Promise<void> {
    const written = on.bytesWritten;
    pinging = true;
    const answered = await redis.ping().catch(() => undefined);
    pinging = false;
    if (answered && on === stream) [acknowledged, drops] = [written, 0];
  }

  // Silence is counted in ticks, so a stall of this process is not taken for one of the store.
  const timer = setInterval(() => {
    if (redis.status !== 'connect' && redis.status !== 'ready') return;
    if (stream !== redis.stream) [stream, read, acknowledged, silentMs] = [redis.stream, 0, 0, 0];
    silentMs = stream.bytesRead > read ? 0 : silentMs + TICK_MS;
    read = stream.bytesRead;
    const sendingMs = Math.floor((2 ** drops * (stream.bytesWritten - acknowledged)) / bytesPerMs / TICK_MS) * TICK_MS;
    if (silentMs >= PATIENCE_MS + sendingMs) {
      drops = Math.min(drops + 1, 6);
      stream.destroy(new Error(`The connection has been mute for ${silentMs / 1000} s.`));
    } else if (!pinging && redis.status === 'ready') void ping(stream);
  }, TICK_MS).unref();
  return () => clearInterval(timer);
}

const DEADLINE_TICK_MS = 250;

/**
 * Drops a connection that leaves a command unanswered for so long, which fails its commands. The timer of ioredis's
 * `socketTimeout` would also fire after a pause of this process, with the reply waiting to be read.
 */
export function dropWhenLate(redis: Redis, patienceMs: number): () => void {
  let [read, silentMs] = [0, 0];
  const timer = setInterval(() => {
    if (redis.status !== 'connect' && redis.status !== 'ready') return;
    const { stream, commandQueue } = redis;
    silentMs = commandQueue.length > 0 && stream.bytesRead === read ? silentMs + DEADLINE_TICK_MS : 0;
    read = stream.bytesRead;
    if (silentMs <= patienceMs) return;
    silentMs = 0;
    stream.destroy(new Error(`The connection has been mute for ${patienceMs / 1000} s.`));
  }, DEADLINE_TICK_MS).unref();
  return () => clearInterval(timer);
}
