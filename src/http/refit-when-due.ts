import type { FastifyRequest } from 'fastify';
import { decode } from '../core/encoding.js';
import { CovariaError } from '../core/errors.js';
import { toProblem } from '../core/problem.js';
import type { ModelStatus } from '../live/journal/status.js';
import { refitsDue } from '../live/refit-due.js';
import type { Ref } from '../store/keys.js';
import type { Services } from './services.js';
import { submitJob } from './submit.js';

/**
 * Queues the refit that `refitEvery` asks for. Its idempotency key makes that happen once, in whichever process sees it
 * first, and again only after as many rows more. An update stands whatever becomes of it.
 */
export async function refitIfDue(services: Services, http: FastifyRequest, model: Ref, every: number): Promise<void> {
  const { models, jobs } = services.store;
  try {
    const { fields } = await models.read(model, 'status', 'refitJob');
    const status = decode<ModelStatus>(fields.status as Buffer);
    const { fitVersion, window } = status;
    const due = refitsDue(status, every);
    if (due === 0 || (fields.refitJob && (await jobs.isUnfinished({ ...model, id: String(fields.refitJob) })))) return;
    const request = { type: 'refit', modelId: model.id, window, form: 'volatility' };
    await submitJob(
      services,
      http,
      { request, fingerprint: 'refit', sent: {} },
      `refit ${model.id} ${fitVersion} ${due}`,
    );
  } catch (err) {
    http.log.warn({ err, modelId: model.id }, 'a due refit was not queued');
    if (err instanceof CovariaError) await models.noteRefitError(model, toProblem(err)).catch(() => undefined);
  }
}
