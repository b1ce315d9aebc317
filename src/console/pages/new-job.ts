import { keepFresh, listEstimators, loadForms, post } from '../api.js';
import { box, element } from '../dom.js';
import { dataStep } from '../forms/data-step.js';
import { kept } from '../forms/kept.js';
import { modelStep } from '../forms/model-step.js';
import type { Job } from '../types.js';
import { hint } from '../widgets.js';

export async function newJobPage(left: AbortSignal): Promise<HTMLElement> {
  const [estimators, forms] = await Promise.all([listEstimators(), loadForms()]);
  const { page, refresh } = kept('new job', () => {
    const model = modelStep(estimators, forms, async (request) => {
      data.keep();
      location.hash = `#/jobs/${(await post<Job>('v1/jobs', request)).id}`;
    });
    const data = dataStep(forms.upload, model.use);
    const lead = hint('Estimate and forecast the covariance of asset returns, or compare models out of sample.');
    const title = box('title', box('', element('h1', {}, 'New job'), lead));
    return { page: box('page', title, box('cards steps', data.node, model.node)), refresh: data.refresh };
  });
  await refresh();
  void keepFresh(refresh, left);
  return page;
}
