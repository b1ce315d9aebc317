import { EventEmitter } from 'node:events';
import type { Redis } from 'ioredis';
import { keys } from './keys.js';

/**
 * Wake-up calls between processes, published as "topic detail". One may be lost while a connection is down, so
 * whoever waits also looks at the store now and then.
 */
export class Signals {
  private readonly emitter = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly publisher: Redis,
    subscriber: Redis,
  ) {
    subscriber.on('ready', () => void subscriber.subscribe(keys.signals).catch(() => undefined));
    subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      if (String(channel) !== keys.signals) return;
      const [topic, detail] = String(message).split(' ');
      this.emitter.emit(topic, detail);
    });
  }

  send(topic: string, detail: string): void {
    this.publisher.publish(keys.signals, `${topic} ${detail}`).catch(() => undefined);
  }

  /** Returns a function that stops listening. */
  on(topic: string, listener: (detail: string) => void): () => void {
    this.emitter.on(topic, listener);
    return () => void this.emitter.off(topic, listener);
  }

  /**
   * Calls `look` at once, after each signal whose detail passes `matters`, and at least every second, until it finds
   * something or `stop` aborts.
   */
  async until<Found>(
    topic: string,
    look: () => Promise<Found | undefined>,
    stop: AbortSignal,
    matters: (detail: string) => boolean = () => true,
  ): Promise<Found | undefined> {
    const wakeup = new Wakeup();
    const wake = (): void => wakeup.set();
    const unsubscribe = this.on(topic, (detail) => matters(detail) && wake());
    stop.addEventListener('abort', wake);
    try {
      for (;;) {
        const found = await look();
        if (found !== undefined || stop.aborted) return found;
        await wakeup.wait(1000);
      }
    } finally {
      unsubscribe();
      stop.removeEventListener('abort', wake);
    }
  }
}

/** An auto-reset event: setting it ends the wait under way, or else the next one. */
export class Wakeup {
  private isSet: boolean = false;
  private wake: (() => void) | undefined;

  set(): void {
    this.isSet = true;
    this.wake?.();
  }

  async wait(milliseconds: number): Promise<void> {
    if (!this.isSet) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), milliseconds)));
      clearTimeout(timer);
    }
    this.isSet = false;
  }
}
