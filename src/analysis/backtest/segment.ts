// One model over consecutive refits: the unit of work that a backtest spreads over the workers.
import { say } from '../../core/advice.js';
import type { Context, Task, TaskFailure } from '../../core/context.js';
import { amended, codedError, CovariaError } from '../../core/errors.js';
import { rowLabel, type Panel } from '../../core/panel.js';
import { toProblem, type Problem } from '../../core/problem.js';
import { chooseModel, type ModelRequest } from '../../estimators/catalogue.js';
import { takesGaps } from '../../estimators/contract/estimator.js';
import { Allocator } from './allocation.js';
import type { Experiment } from './experiment.js';
import { followsHoldings } from './options.js';
import { outcomeAt } from './outcome.js';
import { followReference } from './reference.js';
import { predict, scoreInPlace, type Prediction } from './score-day.js';
import { joinScores, type Scores } from './scores.js';
import { WalkForward, windowAt } from './walk-forward.js';

/** The forecasts from the origins [from, to). The first is that of a refit. */
export interface Segment {
  model: ModelRequest;
  from: number;
  to: number;
}

function describeFailure(error: unknown, { dates }: Panel, origin: number): Problem {
  const known =
    error instanceof CovariaError
      ? error
      : codedError('internal-error', `The model failed unexpectedly: ${String(error)}`);
  return toProblem(amended(known, (text) => say`With the rows up to ${rowLabel(dates, origin - 1)}: ${text}`));
}

async function run(
  { model, from, to }: Segment,
  experiment: Experiment,
  context: Context,
): Promise<Scores | TaskFailure> {
  const { panel, settings, reference, compounding, books } = experiment;
  const truthAt = reference && followReference(reference, panel.values, settings);
  const scores = joinScores([], books.length);
  let origin = from;
  try {
    const choice = chooseModel(model);
    const constant = !choice.estimator.dynamic && !takesGaps(choice.estimator) && !followsHoldings(settings.portfolio);
    const allocator = new Allocator(experiment);
    while (origin < to) {
      const { walk, warnings } = await WalkForward.fit(choice, experiment, origin, settings);
      scores.warnings.push(...warnings.filter(({ code }, k) => warnings.findIndex((w) => w.code === code) === k));
      allocator.refit(windowAt(panel, origin, settings));
      let prediction: Prediction | undefined;
      for (const end = Math.min(to, origin + settings.refitEvery); origin < end; origin++) {
        const outcome = outcomeAt(panel, origin, settings, compounding);
        // On complete rows the universe is empty until `minHistory`, and the same from then on.
        if (!constant || !prediction?.forecast) prediction = predict(walk, outcome, allocator, experiment);
        scoreInPlace(scores, prediction, { origin, outcome, truth: truthAt?.(origin) }, experiment);
        allocator.hold(prediction.allocation, outcome);
        if (origin + 1 < end) walk.advance();
        context.progress((origin + 1 - from) / (to - from));
      }
    }
    return scores;
  } catch (error) {
    return { error: describeFailure(error, panel, origin) };
  }
}

export const segmentTask: Task<Segment, Scores | TaskFailure, Experiment> = { name: 'backtest-segment', run };

/**
 * A job that release 0.1.0 began may have left tasks of this name in the queue, and outputs of another form in its first
 * round. So that round stays empty, and such tasks do nothing.
 */
export const retiredTask: Task<never, null, null> = { name: 'backtest-stretch', run: () => null };
