// A compute thread that also knows a job type for tests, whose tasks spin, fail or crash to order.
import { appendFileSync, existsSync } from 'node:fs';
import { CovariaError } from '../../dist/src/core/errors.js';
import { jobTypes } from '../../dist/src/jobs/registry.js';

export { default } from '../../dist/workers/thread.js';

/** Notes each run in the journal, then acts as ordered. `spinUntil` names a file whose appearance ends a busy loop. */
function act({ journal, fault, spinMs = 0, spinUntil }, label) {
  appendFileSync(journal, `${label} ${process.pid}\n`);
  if (fault === 'refuse') throw new CovariaError('probe-refused', 'As ordered.');
  if (fault === 'bug') throw new TypeError('a secret detail');
  if (fault === 'crash') process.exit(1);
  for (const end = Date.now() + spinMs; Date.now() < end && !(spinUntil && existsSync(spinUntil)););
}

const step = {
  name: 'probe',
  run({ round, position, order }, { carried, journal }, context) {
    act({ journal, ...order }, `${round}:${position}`);
    return carried + context.random.uniform();
  },
};

jobTypes.push({
  name: 'probe',
  tasks: [step],
  async run({ rounds = [], journal, own }, _, context) {
    act({ journal, ...own }, 'own');
    let values = [0];
    for (const [round, orders] of rounds.entries()) {
      const inputs = orders.map((order, position) => ({ round, position, order }));
      const span = [round / rounds.length, (round + 1) / rounds.length];
      values = await context.map(step, inputs, { carried: Math.max(...values), journal }, span);
    }
    return { result: { values } };
  },
});
