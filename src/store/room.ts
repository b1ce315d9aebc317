// How full the store is, as of the last time that Redis said.
import type { Logger } from 'pino';
import { warning, type Warning } from '../core/errors.js';
import { storeFull } from './connection.js';

/** Shares of the memory limit. The last tenth lets accepted work end, and fitted models go on. */
const [FILLING_AT, FULL_AT] = [0.75, 0.9];

/** `limit` is 0 if Redis has none. */
export interface Memory {
  used: number;
  limit: number;
}

const shareOf = ({ used, limit }: Memory): number => (limit > 0 ? used / limit : 0);
const stageOf = (memory: Memory): number => [FILLING_AT, FULL_AT].filter((edge) => shareOf(memory) > edge).length;

export class Room {
  private memory: Memory = { used: 0, limit: 0 };

  constructor(private readonly log: Logger) {}

  /** Logs each stage as it is reached. */
  note(memory: Memory): void {
    const [before, stage] = [stageOf(this.memory), stageOf(memory)];
    this.memory = memory;
    if (stage > before) this.log[stage === 1 ? 'warn' : 'error'](this.warnings[0].message);
    else if (stage === 0 && before > 0) this.log.info('the store has room again');
  }

  /** Throws unless so many bytes of new work fit. */
  require(bytes: number): void {
    const after = { ...this.memory, used: this.memory.used + bytes };
    if (shareOf(after) > FULL_AT) throw storeFull();
    this.note(after);
  }

  /** For an answer that has no other warnings. */
  get notice(): { warnings?: Warning[] } {
    return stageOf(this.memory) > 0 ? { warnings: this.warnings } : {};
  }

  /** For the answers to requests that store something. */
  get warnings(): Warning[] {
    if (stageOf(this.memory) === 0) return [];
    const use = `${Math.floor(100 * shareOf(this.memory))}% of its ${Math.round(this.memory.limit / 2 ** 20)} MB`;
    const message = `The store has used ${use}. Beyond ${100 * FULL_AT}% it refuses uploads and jobs, and when full, calls on models. Delete datasets, jobs or models, or give it more memory.`;
    return [warning('store-filling', message)];
  }
}
