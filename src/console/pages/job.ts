// One job at its own address: its progress while it runs, and then its result.
import { followJob, get, hasEnded, post } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { nameDownloads, save, stemOf } from '../download.js';
import { count, moment, percent, words } from '../format.js';
import { backtestView } from '../results/backtest.js';
import { fitView } from '../results/fit.js';
import { valueList } from '../results/values.js';
import type { BacktestResult, FitResult, Job } from '../types.js';
import { badge, button, card, failure, hint } from '../widgets.js';

export const jobTitle = ({ type, model, label }: Job): string => {
  const kind = model ? `${words(type)}: ${model}` : words(type);
  return label ? `${kind} · ${label}` : kind;
};

/** What the job itself was given, which may be a part of its file. */
export function jobFacts({ models, data }: Job): string {
  const shape = data && `${count(data.assets, 'asset')} × ${count(data.rows, 'row')}`;
  const span = data?.firstDate && `${data.firstDate.slice(0, 10)} to ${data.lastDate?.slice(0, 10)}`;
  return [models?.join('; '), shape, span].filter(Boolean).join(' · ');
}

function progressPanel(id: string): { node: HTMLElement; report(job: Job | null): void } {
  const bar = element('progress', { max: 1, ariaLabel: 'Progress' });
  const state = element('strong', { role: 'status' });
  const share = element('span');
  const fault = box('');
  const cancel = button('Cancel the job', () =>
    post(`v1/jobs/${id}/cancel`).catch((error: unknown) => fill(fault, failure(error))),
  );
  const report = (job: Job | null): void => {
    const text = !job ? 'Reconnecting to the service…' : job.status === 'queued' ? 'Waiting for a worker' : 'Running';
    if (state.textContent !== text) state.textContent = text;
    share.textContent = job?.status === 'running' ? percent(job.progress, 0) : '';
    if (job?.status === 'running') bar.value = job.progress;
    else bar.removeAttribute('value');
  };
  const advice = hint('The job goes on if you leave. This address will show its result.');
  return { node: box('card running', box('spread', state, share), bar, box('spread', advice, cancel), fault), report };
}

async function outcome(job: Job, tools: HTMLElement, left: AbortSignal): Promise<Child[]> {
  if (job.status === 'cancelled')
    return [element('p', { className: 'notice', role: 'status' }, 'The job was cancelled.')];
  if (job.status === 'failed') return [failure({ message: job.error?.detail, advice: job.error?.advice })];
  const result = await get<object>(`v1/jobs/${job.id}/result`, left);
  const json = (): void => save('result.json', new Blob([JSON.stringify(result)], { type: 'application/json' }));
  tools.append(button('Result JSON', json, 'small'));
  if (job.type === 'fit' || job.type === 'refit') return fitView(result as FitResult, tools, left);
  if (job.type === 'backtest') return backtestView(job.id, result as BacktestResult, tools, left);
  return [card({ title: 'Result' }, valueList(result))];
}

export async function jobPage(id: string, left: AbortSignal): Promise<HTMLElement> {
  const first = await get<Job>(`v1/jobs/${id}`, left);
  const [status, tools] = [box(''), box('tools')];
  const panel = progressPanel(id);
  const content = box('stack', !hasEnded(first) && panel.node);
  const report = (job: Job | null): void => {
    if (job) fill(status, badge(job.status));
    if (!job || !hasEnded(job)) panel.report(job);
  };
  const finish = async (): Promise<Child[]> => {
    const job = hasEnded(first) ? first : await followJob(id, report, left);
    report(job);
    return outcome(job, tools, left);
  };
  report(first);
  const shown = finish()
    .catch((error: unknown) => [failure(error)])
    .then((children) => fill(content, ...children));
  if (hasEnded(first)) await shown;
  const heading = box('actions', element('h1', {}, jobTitle(first)), status, hint(moment(first.createdAt)));
  const page = box('page', box('title', box('', heading, hint(jobFacts(first))), tools), content);
  nameDownloads(page, stemOf(first.label ?? ''), first.model ?? first.type, id.slice(-6));
  return page;
}
