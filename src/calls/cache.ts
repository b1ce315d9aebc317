import { decode } from '../core/encoding.js';
import type { Head } from '../live/journal/record.js';
import type { Cached } from '../live/journal/states.js';

/** A model that no call has used for this long is let go. */
const KEPT_MS = 600_000;
/** What a model of release 0.1.0, whose size is not on record, is taken to hold. */
const UNKNOWN_BYTES = 2 ** 23;

interface Held extends Cached {
  bytes: number;
  usedAt: number;
  /** Settles when the calls so far have ended. */
  turn: Promise<unknown>;
}

/** The models that one thread used last, up to so many bytes of state and at least one. */
export class ModelCache {
  private readonly held = new Map<string, Held>();
  private bytes: number = 0;

  constructor(private readonly mostBytes: number) {
    setInterval(() => this.trim(), KEPT_MS / 10).unref();
  }

  /** Calls on one model run one after another. `head` tells its size. */
  use<Result>(key: string, { index }: Head, work: (cached: Cached) => Promise<Result>): Promise<Result> {
    let held = this.held.get(key);
    if (!held) {
      const bytes = index
        ? Math.max(...decode(index).checkpoints.map((checkpoint) => checkpoint.bytes))
        : UNKNOWN_BYTES;
      held = { bytes, usedAt: 0, turn: Promise.resolve() };
      this.bytes += bytes;
    }
    const own = Object.assign(held, { usedAt: performance.now() });
    this.held.delete(key);
    this.held.set(key, own);
    this.trim();
    const result = own.turn.then(() => work(own));
    own.turn = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  private trim(): void {
    for (const [key, { bytes, usedAt }] of this.held) {
      if ((this.bytes <= this.mostBytes || this.held.size === 1) && performance.now() - usedAt < KEPT_MS) return;
      this.held.delete(key);
      this.bytes -= bytes;
    }
  }
}
