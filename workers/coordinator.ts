import type { Ref } from '../src/store/keys.js';
import { Alarm } from '../src/store/signals.js';
import type { Store } from '../src/store/store.js';
import { tasksTopic } from '../src/store/tasks.js';
import type { EncodedBatch } from './thread.js';

/** After this long without news, look for outputs whose signal was lost, and offer the rest again. */
const QUIET_MS = 3000;
const CHUNK = 500;

function chunks<Item>(items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / CHUNK) }, (_, k) => items.slice(k * CHUNK, (k + 1) * CHUNK));
}

/** Serves one job's calls of `context.map`. Outputs that an earlier run left in the store are not computed again. */
export class Coordinator {
  private lastShared: string | undefined;

  constructor(
    private readonly store: Store,
    private readonly job: Ref,
    private readonly stop: AbortSignal,
  ) {}

  private async offer({ task, round, inputs, shared, digest }: EncodedBatch, positions: number[]): Promise<void> {
    const { tenant, id } = this.job;
    await this.store.tasks.share(this.job, digest, shared, this.lastShared);
    this.lastShared = digest;
    for (const chunk of chunks(positions)) {
      await this.store.tasks.offer(
        this.job,
        round,
        chunk.map((position) => [position, inputs[position]]),
      );
      await this.store.queues.addTasks(
        task,
        chunk.map((position) => ({ tenant, id, round, position, shared: digest })),
      );
    }
  }

  async gather(batch: EncodedBatch): Promise<Uint8Array[]> {
    const { round, span, inputs } = batch;
    const outputs: Uint8Array[] = [];
    const missing = new Set(inputs.keys());
    const announced: number[] = [];
    const alarm = new Alarm();
    const ring = (): void => alarm.ring();
    const unsubscribe = this.store.signals.on(tasksTopic(this.job), (detail) => {
      const [inRound, position] = detail.split(':').map(Number);
      if (inRound === round) announced.push(position);
      ring();
    });
    this.stop.addEventListener('abort', ring);
    try {
      for (let newsAt = -Infinity; ; await alarm.wait(QUIET_MS)) {
        this.stop.throwIfAborted();
        const quiet = announced.length === 0 && performance.now() - newsAt >= QUIET_MS;
        if (quiet || announced.length > 0) newsAt = performance.now();
        for (const chunk of chunks(quiet ? [...missing] : announced.splice(0))) {
          const found = await this.store.tasks.outputs(this.job, round, chunk);
          found.forEach((bytes, k) => bytes && missing.delete(chunk[k]) && (outputs[chunk[k]] = new Uint8Array(bytes)));
        }
        const share = 1 - missing.size / inputs.length;
        this.store.jobs.progress(this.job, span[0] + (span[1] - span[0]) * share).catch(() => undefined);
        if (missing.size === 0) return outputs;
        if (quiet) await this.offer(batch, [...missing]);
      }
    } finally {
      unsubscribe();
      this.stop.removeEventListener('abort', ring);
    }
  }
}
