import './trusted-types.js';
import { askForKey, storedKey } from './api-key.js';
import { get } from './api.js';
import { jobPage } from './pages/job.js';
import { jobsPage } from './pages/jobs.js';
import { modelPage } from './pages/model.js';
import { modelsPage } from './pages/models.js';
import { newJobPage } from './pages/new-job.js';
import { failure, loading } from './widgets.js';

const main = document.querySelector('main') as HTMLElement;
let visit: AbortController | undefined;

function pageAt(address: string, left: AbortSignal): Promise<HTMLElement> {
  const [, id] = /^#\/jobs\/([\w-]+)$/.exec(address) ?? [];
  if (id) return jobPage(id, left);
  const [, model, tab = ''] = /^#\/models\/(\w[\w.-]*)(?:\/(\w+))?$/.exec(address) ?? [];
  if (model) return modelPage(model, tab, left);
  if (address === '#/new') return newJobPage(left);
  return address === '#/jobs' ? jobsPage(left) : modelsPage(left);
}

async function navigate(): Promise<void> {
  const first = !visit;
  visit?.abort();
  const { signal } = (visit = new AbortController());
  const address = location.hash || '#/';
  for (const link of document.querySelectorAll('.top nav a'))
    link.ariaCurrent = link.getAttribute('href') === address.replace(/^#\/models\/.*/, '#/') ? 'page' : null;
  main.replaceChildren(loading());
  const page = await pageAt(address, signal).catch(failure);
  if (signal.aborted) return;
  main.replaceChildren(page);
  document.title = `${page.querySelector('h1')?.textContent ?? 'Error'} · Covaria`;
  if (!first) main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

async function showTenant(): Promise<void> {
  const { tenant } = await get<{ tenant: string }>('console/tenant.json');
  (document.querySelector('#tenant') as HTMLElement).textContent = `Tenant: ${tenant}`;
}

addEventListener('hashchange', () => void navigate());
// A file dropped beside the drop zone would replace the page.
for (const name of ['dragover', 'drop']) addEventListener(name, (event) => event.preventDefault());
(document.querySelector('#key') as HTMLElement).onclick = (): Promise<void> =>
  askForKey('Requests from this tab will carry the key. Leave it empty to forget it.');
void navigate();
if (storedKey()) showTenant().catch(() => undefined);
