// Takes a model through steps for the first time, and leaves checkpoints along a long way.
import { takeIn } from '../intake.js';
import type { LiveModel } from '../model.js';
import type { Finding } from '../update/findings.js';
import { lastingRows, type Checkpoints } from './checkpoints.js';
import { checkpointOf, keptRowsOf, stateField, type NewCheckpoint } from './record.js';
import type { Step } from './steps.js';

export class Run {
  readonly checkpoints: NewCheckpoint[] = [];
  private readonly rowsApart: number;
  private place: number = Infinity;

  /** It changes `live` in place. `position` is that of the last lasting checkpoint. */
  constructor(
    readonly live: LiveModel,
    index: Checkpoints,
    private position: number,
  ) {
    this.rowsApart = lastingRows(index, keptRowsOf(live));
  }

  take(step: Step): Finding[] {
    const { live, checkpoints, place } = this;
    if (step.place > place && live.position - this.position >= this.rowsApart) {
      checkpoints.push(checkpointOf(live, stateField(`${live.version + 1}.${checkpoints.length}`), place));
      this.position = live.position;
    }
    this.place = step.place;
    return takeIn(live, step);
  }
}
