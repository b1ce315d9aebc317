// A model's record in this process's memory, as the library and a job's copy have it.
import { encode } from '../core/encoding.js';
import type { Panel } from '../core/panel.js';
import type { AnyCall } from '../live/call.js';
import { firstFields, type NewModel } from '../live/fitting.js';
import { readNow, type Lookup, type Stored } from '../live/journal/reading.js';
import { FIRST_STATE, type Head, type Write } from '../live/journal/record.js';
import { latestState, type Cached } from '../live/journal/states.js';
import type { LiveModel } from '../live/model.js';
import type { ModelAccess } from '../live/refit.js';
import { serve, type ServedHead } from './serve.js';

/** Plain data. */
export interface RecordCopy {
  head: ServedHead;
  fields: Record<string, Stored>;
}

export class LocalRecord {
  constructor(
    readonly data: RecordCopy,
    private readonly cached: Cached = {},
  ) {}

  static ofFit(model: NewModel): LocalRecord {
    const { index, ...fields } = firstFields(model);
    const data = { head: { version: 1, stamp: '', index }, fields: { ...fields, history: model.history } };
    return new LocalRecord(data, { live: model.live, stamp: '' });
  }

  /** Its journal begins with the next row. */
  static ofState(live: LiveModel, history: Panel | null = null): LocalRecord {
    const data = {
      head: { version: live.version, stamp: '', index: null },
      fields: { [FIRST_STATE]: encode(live), history },
    };
    return new LocalRecord(data, { live, stamp: '' });
  }

  get live(): LiveModel {
    return this.read((head) => latestState(head, this.cached));
  }

  read<Result>(lookup: (head: Head) => Lookup<Result>): Result {
    return readNow(lookup(this.data.head), this.data.fields);
  }

  store({ version, stamp, set: { index, ...set }, remove }: Write): void {
    const { data } = this;
    data.head = { version, stamp, index: index ?? data.head.index };
    Object.assign(data.fields, set);
    for (const field of remove) delete data.fields[field];
  }

  access(): ModelAccess {
    return {
      id: '',
      version: this.data.head.version,
      read: async (lookup) => this.read(lookup),
      change: async (lookup) => this.store(this.read(lookup) as Write),
    };
  }

  run<Input>(call: AnyCall<Input>, input: Input): unknown {
    const { reply, write } = this.read((head) => serve(call, input, head, this.cached));
    if (write) this.store(write);
    return reply;
  }
}
