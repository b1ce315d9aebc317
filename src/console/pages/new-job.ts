import { listEstimators, loadForms, post } from '../api.js';
import { box, element } from '../dom.js';
import { dataStep } from '../forms/data-step.js';
import { modelStep } from '../forms/model-step.js';
import type { Job } from '../types.js';
import { hint } from '../widgets.js';

/** Kept between visits, so that the same data can go to another model. */
let page: HTMLElement | undefined;

export async function newJobPage(): Promise<HTMLElement> {
  if (page) return page;
  const [estimators, forms] = await Promise.all([listEstimators(), loadForms()]);
  const model = modelStep(estimators, forms, async (request) => {
    data.keep();
    location.hash = `#/jobs/${(await post<Job>('v1/jobs', request)).id}`;
  });
  const data = await dataStep(forms.upload, model.use);
  const lead = hint('Estimate and forecast the covariance of asset returns, or compare models out of sample.');
  const title = box('title', box('', element('h1', {}, 'New job'), lead));
  return (page = box('page', title, box('cards steps', data.node, model.node)));
}
