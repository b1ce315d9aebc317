// Takes a model through steps for the first time, and leaves checkpoints along a long way.
import { takeIn } from '../intake.js';
import type { LiveModel } from '../model.js';
import type { Finding } from '../update/findings.js';
import { lastingRows, type Index } from './checkpoints.js';
import { checkpointOf, keptRowsOf, stateField, type NewCheckpoint } from './record.js';
import type { Step } from './steps.js';

export class Run {
  readonly checkpoints: NewCheckpoint[] = [];
  private readonly rowsApart: number;
  private place: number = Infinity;

  /** It changes `live` in place. `rowsSeen` is what the last lasting checkpoint had. */
  constructor(
    readonly live: LiveModel,
    index: Index,
    private rowsSeen: number,
  ) {
    this.rowsApart = lastingRows(index, keptRowsOf(live));
  }

  take(step: Step): Finding[] {
    const { live, checkpoints, place } = this;
    if (step.place > place && live.rowsSeen - this.rowsSeen >= this.rowsApart) {
      checkpoints.push(checkpointOf(live, stateField(`${live.version + 1}.${checkpoints.length}`), place));
      this.rowsSeen = live.rowsSeen;
    }
    this.place = step.place;
    return takeIn(live, step);
  }
}
