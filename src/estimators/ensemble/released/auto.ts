// `auto` as release 0.1.0 had it. It only runs the states that that release stored, so it must not change.
import type { Predecessor } from '../../contract/estimator.js';
import { degreesOfFreedomOf } from '../tails.js';
import { advance, forecast, multipliersAt, startFilter, type AutoState } from './filter.js';

export const firstAuto: Predecessor<AutoState> = {
  stateVersion: 1,
  current: (state) => ({
    members: state.list.map((member, k) => ({ ...member, weight: state.learner.weights[k] })),
    multipliers: multipliersAt(state),
    degreesOfFreedom: degreesOfFreedomOf(state.tails),
  }),
  update: advance,
  rewind: ({ list, firstDirections }) => startFilter(list, firstDirections),
  forecast,
};
