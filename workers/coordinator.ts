import { RELEASE } from '../src/core/files.js';
import type { Ref } from '../src/store/keys.js';
import { Wakeup } from '../src/store/signals.js';
import type { Store } from '../src/store/store.js';
import { tasksTopic, type RoundRef } from '../src/store/tasks.js';
import type { EncodedBatch } from './thread.js';

/** After this long without news, look for outputs whose signal was lost, and queue the open slices again. */
const QUIET_MS = 3000;
const PROGRESS_EVERY_MS = 100;
const CHUNK = 500;

function chunks<Item>(items: Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / CHUNK) }, (_, k) => items.slice(k * CHUNK, (k + 1) * CHUNK));
}

/** Serves one job's calls of `context.map`. Outputs that an earlier run left in the store are not computed again. */
export class Coordinator {
  private lastShared: string | undefined;
  private creditMs: number = 0;
  private progress: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly job: Ref,
    private readonly fleetSlots: () => number,
    private readonly stop: AbortSignal,
  ) {}

  /** Stores the latest of the values that come in quick succession, since each write waits for the disk. */
  reportProgress(fraction: number): void {
    const flush = (): void => {
      if (!this.stop.aborted) this.store.jobs.progress(this.job, this.progress ?? 0).catch(() => undefined);
      this.progress = undefined;
    };
    if (this.progress === undefined) setTimeout(flush, PROGRESS_EVERY_MS).unref();
    this.progress = fraction;
  }

  /** Queues the round's open slices. If it has none, it stores the missing inputs and opens one for each slot. */
  private async offer(ref: RoundRef, batch: EncodedBatch, missing: number[]): Promise<void> {
    const { tasks } = this.store;
    const { inputs, shared, digest, settle } = batch;
    let [positions] = await Promise.all([tasks.slices(ref), tasks.share(ref, digest, shared, this.lastShared)]);
    this.lastShared = digest;
    if (positions.length === 0) {
      for (const chunk of chunks(missing)) await tasks.storeInputs(ref, chunk, inputs);
      positions = await tasks.openSlices(ref, this.fleetSlots(), inputs.length);
    }
    const common = { ...ref, release: RELEASE, shared: digest, settle, creditMs: this.creditMs };
    this.creditMs = 0;
    await this.store.queues.addSlices(positions.map((position) => ({ ...common, position })));
  }

  async gather(batch: EncodedBatch): Promise<Uint8Array[]> {
    const { round, span, inputs } = batch;
    const ref = { tenant: this.job.tenant, id: this.job.id, round };
    const outputs: Uint8Array[] = [];
    const missing = new Set(inputs.keys());
    const announced: number[] = [];
    const wakeup = new Wakeup();
    const wake = (): void => wakeup.set();
    const unsubscribe = this.store.signals.on(tasksTopic(this.job), (detail) => {
      const [inRound, position, creditMs = 0] = detail.split(':').map(Number);
      if (inRound !== round) return;
      announced.push(position);
      this.creditMs = creditMs;
      wake();
    });
    this.stop.addEventListener('abort', wake);
    try {
      for (let newsAt = -Infinity; ; await wakeup.wait(QUIET_MS)) {
        this.stop.throwIfAborted();
        const quiet = announced.length === 0 && performance.now() - newsAt >= QUIET_MS;
        if (quiet || announced.length > 0) newsAt = performance.now();
        for (const chunk of chunks(quiet ? [...missing] : announced.splice(0))) {
          const found = await this.store.tasks.outputs(ref, chunk);
          found.forEach((bytes, k) => bytes && missing.delete(chunk[k]) && (outputs[chunk[k]] = new Uint8Array(bytes)));
        }
        this.reportProgress(span[0] + (span[1] - span[0]) * (1 - missing.size / inputs.length));
        if (missing.size === 0) return outputs;
        if (quiet) await this.offer(ref, batch, [...missing]);
      }
    } finally {
      unsubscribe();
      this.stop.removeEventListener('abort', wake);
    }
  }
}
