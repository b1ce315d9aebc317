// The risk of a book that is sent as JSON or as a file.
import multipart from '@fastify/multipart';
import { validate } from '../../core/validate.js';
import { riskCall } from '../../questions/risk.js';
import { callModel } from '../call-model.js';
import { holdsFile, positionsQuery, readPositions } from '../positions-upload.js';
import { refOf, type App, type Services } from '../services.js';
import { readJsonRequest, schemaOf, urlOf } from './calls.js';

export async function riskRoute(scope: App, services: Services): Promise<void> {
  await scope.register(multipart);
  scope.post(
    urlOf(riskCall),
    {
      config: { rawBody: true },
      // The schemas document the query and the JSON form. Which of them applies depends on what was sent.
      validatorCompiler: () => (value) => ({ value }),
      schema: { ...schemaOf(riskCall), querystring: positionsQuery },
    },
    async (request, reply) => {
      const model = refOf(request);
      const input = holdsFile(request)
        ? await readPositions(services, request, reply, model, validate(positionsQuery, request.query))
        : readJsonRequest(riskCall, request.body, request.query);
      return callModel(services, reply, model, riskCall, input as never);
    },
  );
}
