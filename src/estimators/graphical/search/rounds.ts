// A posterior over decomposable graphs has many peaks of about one height, and a survey cannot leave its own. So while the
// chains disagree, each is heated again from its best graph, cooled, and surveyed where it ends. Its edge probabilities
// then pool its peaks. No chain sees another's graphs, so their agreement stays a test.
import { stageOf, type Context, type Span } from '../../../core/context.js';
import { logSumExp } from '../../../numerics/vector.js';
import { chainsAgree, measureAgreement } from './agreement.js';
import { capacityFor, edgesOf, mergeLists, type Found, type Scored } from './best-graphs.js';
import { closeList } from './closure.js';
import { planSearch, SURVEY } from './effort.js';
import { joinTraces, type Exploration } from './exploration.js';
import type { SearchPlan } from './options.js';
import { poolSurveys, type GraphPosterior, type WeightedSurvey } from './posterior.js';
import { runChains } from './run-chains.js';
import { surveyTask, type Survey } from './survey.js';
import { sizeOf, workOf, type Target } from './target.js';

/** The later rounds take these in turn. Little heat mends a sparse graph, and only much frees a dense one. */
const HEATS = [1.4, 0.8, 1.8, 1];

/** A peak's height tells its log mass only to within a few units, so heights count at this temperature. */
const PEAK_TEMPERATURE = 3;

export interface Surveyed extends Exploration {
  /** Of all chains together, best first. */
  graphs: Found[];
  posterior: GraphPosterior;
  rounds: number;
}

/** How many rounds there will be is not known beforehand. */
export function progressOf(round: number, { rounds = 1 }: SearchPlan, [from, to]: Span): Span {
  const at = (done: number): number => Math.sqrt(done / rounds);
  const within = (share: number): number => at(round) + share * (at(round + 1) - at(round));
  return [within(from), within(to)];
}

/** One walk from each peak. */
function survey(
  peaks: readonly Scored[],
  graphs: readonly Found[],
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Survey[]> {
  const usual = planSearch({ search: 'shotgun' }, workOf(target)).iterations;
  const length = plan.search === 'shotgun' ? plan.iterations : usual;
  const walk = {
    steps: Math.ceil(Math.max(SURVEY.share * length, Math.min(length, SURVEY.leastSteps))),
    listed: Float64Array.from(graphs, ({ key }) => key),
    samples: Math.ceil(SURVEY.samples / peaks.length),
  };
  return context.map(
    surveyTask,
    peaks.map(({ edges }) => ({ ...walk, edges })),
    target,
  );
}

function weighPeaks(surveys: readonly (Survey & { height: number })[]): WeightedSurvey[] {
  const total = logSumExp(surveys.map(({ height }) => height / PEAK_TEMPERATURE));
  return surveys.map((own) => ({ ...own, weight: Math.exp(own.height / PEAK_TEMPERATURE - total) }));
}

/** Surveys the first round's peaks, and goes on until the chains agree or the plan's rounds are spent. */
export async function surveyInRounds(
  first: Exploration,
  plan: SearchPlan,
  target: Target,
  context: Context,
): Promise<Surveyed> {
  const size = sizeOf(target);
  const bestsOf = (lists: Found[][]): Scored[] => lists.map(([best]) => ({ edges: edgesOf(best), score: best.score }));
  const surveys = first.lists.map((): (Survey & { height: number })[] => []);
  const traces = [first.trace];
  let { lists, graphsScored } = first;
  let peaks: readonly Scored[] = bestsOf(lists);
  for (let round = 0; ; round++) {
    const graphs = closeList(mergeLists(lists, capacityFor(size)), target);
    const walks = await survey(peaks, graphs, plan, target, stageOf(context, progressOf(round, plan, [0.88, 1])));
    walks.forEach((walk, chain) => surveys[chain].push({ ...walk, height: peaks[chain].score }));
    const posterior = poolSurveys(size, graphs, surveys.map(weighPeaks));
    const agreement = measureAgreement(
      lists.map(([best]) => best),
      posterior.byChain,
    );
    if (!agreement || chainsAgree(agreement) || round + 1 >= (plan.rounds ?? 1))
      return { lists, trace: joinTraces(traces), graphsScored, graphs, posterior, rounds: round + 1 };
    const heated = { ...plan, heat: HEATS[round % HEATS.length] };
    const next = await runChains(
      bestsOf(lists),
      heated,
      target,
      stageOf(context, progressOf(round + 1, plan, [0, 0.88])),
    );
    lists = lists.map((own, chain) => mergeLists([own, next.lists[chain]], capacityFor(size, plan.chains)));
    traces.push(next.trace);
    graphsScored += next.graphsScored;
    peaks = next.ends;
  }
}
