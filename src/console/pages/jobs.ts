import { get, keepFresh, query } from '../api.js';
import { box, element, fill, type Child } from '../dom.js';
import { duration, moment, percent } from '../format.js';
import type { Job, Page } from '../types.js';
import { badge, button, failure, hint, table } from '../widgets.js';
import { jobFacts, jobTitle } from './job.js';

const PAGE_SIZE = 50;

function timeTaken({ startedAt, finishedAt, progress, status }: Job): string {
  if (startedAt && finishedAt) return duration((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000);
  return status === 'running' ? `${percent(progress, 0)} done` : '';
}

async function latestJobs(pages: number, left: AbortSignal): Promise<Page<Job>> {
  const found: Page<Job> = { items: [], next: null };
  do {
    const { items, next } = await get<Page<Job>>(`v1/jobs?${query({ limit: PAGE_SIZE, before: found.next })}`, left);
    Object.assign(found, { items: [...found.items, ...items], next });
  } while (found.next && --pages > 0);
  return found;
}

export async function jobsPage(left: AbortSignal): Promise<HTMLElement> {
  const list = box('card');
  /** The cells that change. While the jobs are the same they are rewritten in place, which keeps the focus. */
  let rows: { id: string; status: HTMLElement; time: HTMLElement }[] | undefined;
  let pages = 1;
  const older = async (): Promise<void> => {
    const first = PAGE_SIZE * pages++;
    await refresh().catch((error: unknown) => list.append(failure(error)));
    list.querySelectorAll('a')[first]?.focus();
  };
  const draw = ({ items, next }: Page<Job>): NonNullable<typeof rows> => {
    const made = items.map(({ id }) => ({ id, status: box(''), time: box('') }));
    const cells = items.map((job, k): Child[] => [
      box('', element('a', { href: `#/jobs/${job.id}` }, jobTitle(job)), hint(jobFacts(job) || `…${job.id.slice(-6)}`)),
      made[k].status,
      moment(job.createdAt),
      made[k].time,
    ]);
    fill(
      list,
      items.length > 0
        ? table('Jobs', ['Job', 'Status', 'Submitted', 'Time'], cells, 3)
        : hint('There are no jobs yet. ', element('a', { href: '#/new' }, 'Start one.')),
      next && box('', button('Show older jobs', older)),
    );
    return made;
  };
  const ids = (some: { id: string }[]): string => some.map(({ id }) => id).join();
  const refresh = async (): Promise<void> => {
    const page = await latestJobs(pages, left);
    if (!rows || ids(rows) !== ids(page.items)) rows = draw(page);
    rows.forEach(({ status, time }, k) => {
      fill(status, badge(page.items[k].status));
      fill(time, timeTaken(page.items[k]));
    });
  };
  await refresh();
  void keepFresh(refresh, left);
  return box('page jobs by-name', box('title', element('h1', {}, 'Jobs')), list);
}
