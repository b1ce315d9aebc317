import { riskSchema } from '../book/answer.js';
import { reportRisk } from '../book/report.js';
import { methodOf, riskRequestSchema, type RiskInput } from '../book/request.js';
import { isSlowForecast, type LiveCall } from '../live/call.js';
import { isAboutPast } from '../live/journal/past.js';

/** Work that grows with the book or with what is asked, and not only with the model. */
const isInvolved = ({ holdings, by, factors, baseline, method }: RiskInput): boolean =>
  method === 'monte-carlo' || (holdings ?? by ?? factors ?? baseline) !== undefined;

export const riskCall: LiveCall<RiskInput> = {
  name: 'risk',
  route: {
    method: 'POST',
    path: 'risk',
    operationId: 'measureRisk',
    summary: 'Measure a portfolio’s risk',
    description:
      'Takes JSON, or a positions file with its options in the query. In a multipart form the file is the part `file`, and the part `request` may hold further JSON, such as scenarios or a benchmark.',
  },
  request: riskRequestSchema,
  reply: riskSchema,
  needsHistory: (input) =>
    input.pastRows !== undefined ||
    methodOf(input) === 'historical' ||
    (input.scenarios ?? []).some((scenario) => 'from' in scenario),
  isInstant: ({ horizon, scenarios }) => horizon === 1 && !scenarios,
  isSlow: (input, width) =>
    isInvolved(input) || isSlowForecast({ horizon: input.horizon + (input.scenarios?.length ?? 0) }, width),
  comparesWith: ({ baseline }) => (baseline && isAboutPast(baseline) ? baseline : undefined),
  run: (live, input, { earlier, notices, ...rows }) => ({
    reply: reportRisk(input, { live, ...rows }, earlier, notices),
  }),
};
