// The route that changes a calendar, which takes a file as well as JSON.
import multipart from '@fastify/multipart';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { Remarks } from '../../calls/serve.js';
import { validate } from '../../core/validate.js';
import { eventFileSchema, type EventFileOptions } from '../../ingest/events.js';
import { badOption } from '../../ingest/report.js';
import { changeEventsCall } from '../../live/calendar.js';
import { callModel } from '../call-model.js';
import { holdsFile, readParts } from '../positions-upload.js';
import { queryShape } from '../query.js';
import { refOf, type App, type Services } from '../services.js';
import { readWithinLimits } from '../upload.js';
import { readJsonRequest, schemaOf, urlOf } from './calls.js';

const querystring = z.strictObject({
  ...eventFileSchema.shape,
  ...queryShape({ replace: changeEventsCall.request.shape.replace }),
});

async function readRequest(services: Services, request: FastifyRequest, reply: FastifyReply): Promise<Remarks> {
  if (!holdsFile(request)) return readJsonRequest(changeEventsCall, request.body, request.query);
  const { file = request.body as Buffer, ...others } = request.isMultipart()
    ? Object.fromEntries(await readParts(request))
    : {};
  if (Object.keys(others).length > 0 || !file)
    badOption('The form must have the one part "file". Options go in the query.');
  const { replace, ...options } = validate(querystring, request.query) as EventFileOptions & { replace?: boolean };
  const { events, warnings } = await readWithinLimits(services, reply, (signal) =>
    services.threads.run('events', { bytes: file, options }, { signal }),
  );
  return { events, replace, remarks: warnings } as Remarks;
}

export async function eventsRoute(app: App, services: Services): Promise<void> {
  await app.register(multipart);
  app.post(
    urlOf(changeEventsCall),
    {
      bodyLimit: 2 ** 24,
      config: { rawBody: true },
      // The schemas document the query and the JSON form. Which of them applies depends on what was sent.
      validatorCompiler: () => (value) => ({ value }),
      schema: { ...schemaOf(changeEventsCall), querystring },
    },
    async (request, reply) =>
      callModel(
        services,
        reply,
        refOf(request),
        changeEventsCall,
        (await readRequest(services, request, reply)) as object,
      ),
  );
}
