import { get, hasEnded, query } from '../api.js';
import { pause } from '../outage.js';
import { box, element, fill, type Child } from '../dom.js';
import { count, duration, moment, percent } from '../format.js';
import type { Dataset, Job, Page } from '../types.js';
import { badge, button, failure, hint, table } from '../widgets.js';
import { jobTitle } from './job.js';

const PAGE_SIZE = 50;
const REFRESH_MS = 2000;

function timeTaken({ startedAt, finishedAt, progress, status }: Job): string {
  if (startedAt && finishedAt) return duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
  return status === 'running' ? `${percent(progress, 0)} done` : '';
}

/** What tells jobs without a label apart: their data, while it lasts, and the end of their id. */
function about({ id, datasetId, label }: Job, datasets: Dataset[]): string {
  const data = datasets.find((dataset) => dataset.id === datasetId);
  const shape = data && `${count(data.assets.length, 'asset')} × ${count(data.rows, 'row')}`;
  return [data?.label !== label && data?.label, shape, data?.lastDate && `to ${data.lastDate}`, `…${id.slice(-6)}`]
    .filter(Boolean)
    .join(' · ');
}

export async function jobsPage(left: AbortSignal): Promise<HTMLElement> {
  const { items: datasets } = await get<Page<Dataset>>('v1/datasets?limit=100', left);
  const list = box('card');
  /** Each job as last seen, with the cells that change. They are rewritten in place, which keeps the focus. */
  const rows = new Map<string, { job: Job; status: HTMLElement; time: HTMLElement }>();
  const note = (job: Job): void => {
    const { status = box(''), time = box('') } = rows.get(job.id) ?? {};
    fill(status, badge(job.status));
    fill(time, timeTaken(job));
    rows.set(job.id, { job, status, time });
  };
  const load = async (before?: string): Promise<void> => {
    const { items, next } = await get<Page<Job>>(`v1/jobs?${query({ limit: PAGE_SIZE, before })}`, left);
    items.forEach(note);
    const cells = [...rows.values()].map(({ job, status, time }): Child[] => [
      box('', element('a', { href: `#/jobs/${job.id}` }, jobTitle(job)), hint(about(job, datasets))),
      status,
      moment(job.createdAt),
      time,
    ]);
    const older = (): Promise<void> => load(next ?? undefined).catch((error: unknown) => list.append(failure(error)));
    fill(
      list,
      rows.size > 0
        ? table('Jobs', ['Job', 'Status', 'Submitted', 'Time'], cells, 3)
        : hint('There are no jobs yet. ', element('a', { href: '#/new' }, 'Start one.')),
      next && box('', button('Show older jobs', older)),
    );
    if (before && items[0]) list.querySelector<HTMLElement>(`a[href="#/jobs/${items[0].id}"]`)?.focus();
  };
  const refresh = async (): Promise<void> => {
    for (await pause(REFRESH_MS); !left.aborted; await pause(REFRESH_MS)) {
      if ([...rows.values()].every(({ job }) => hasEnded(job))) continue;
      const latest = await get<Page<Job>>(`v1/jobs?limit=${Math.min(1000, rows.size + PAGE_SIZE)}`).catch(() => null);
      latest?.items.filter(({ id }) => rows.has(id)).forEach(note);
    }
  };
  await load();
  void refresh();
  return box('page jobs by-name', box('title', element('h1', {}, 'Jobs')), list);
}
