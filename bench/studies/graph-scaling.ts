import { formatSeconds } from '../lib/case.js';
import { stocks } from '../lib/data.js';
import type { Study } from '../lib/study.js';
import { projectSeconds, recordTasks, TRIP_SECONDS } from '../lib/task-times.js';

const WORKERS = [2, 8, 16, 64];
const SEARCHES: [assets: number, label: string, options: object][] = [
  [50, 'defaults', {}],
  [120, 'defaults', {}],
  [300, 'defaults', {}],
  [120, '64 chains', { chains: 64 }],
];

export const study: Study = {
  id: 'graph-scaling',
  title: 'The shotgun search on more workers, from recorded task times',
  method: `These are projections. Each search runs one round on one thread, and its recorded tasks are then dealt to the first free worker of a fleet, with ${1000 * TRIP_SECONDS} ms for each trip through the queue. A worker’s first compilation, and whatever else shares its core, are left out.`,
  reading:
    'A round of 16 chains can use up to 16 workers, but waits for its slowest chain and for the serial code. With 64 chains, 64 workers do four times the work in little more time.',
  omit: ['tasks by round', 'of it serial'],
  async run() {
    await recordTasks({ name: 'graphical', rounds: 1 }, await stocks(35));
    const rows = [];
    for (const [assets, label, options] of SEARCHES) {
      const times = await recordTasks({ name: 'graphical', rounds: 1, ...options }, await stocks(assets));
      const alone = projectSeconds(times, 1);
      rows.push([
        `Stocks ${assets}, ${label}`,
        times.rounds.map(({ length }) => length).join(' + '),
        formatSeconds(alone),
        formatSeconds(times.serial),
        ...WORKERS.map((workers) => `${(alone / projectSeconds(times, workers)).toFixed(2)}×`),
      ]);
    }
    const header = [
      'search',
      'tasks by round',
      'one worker',
      'of it serial',
      ...WORKERS.map((count) => `${count} workers`),
    ];
    return [{ header, rows }];
  },
};
