// A route for each call on a model, as the call declares it.
import type { FastifyRequest, FastifySchema } from 'fastify';
import { z } from 'zod';
import type { Remarks } from '../../calls/serve.js';
import { TABLES } from '../../calls/tables.js';
import { validate } from '../../core/validate.js';
import type { AnyCall } from '../../live/call.js';
import { callModel } from '../call-model.js';
import { formatOf, formatQuery, FORMATS, isArrow, type Format } from '../format.js';
import { parseNamedBody } from '../named-body.js';
import { queryShape, withQuery } from '../query.js';
import { modelParams, problems } from '../schemas.js';
import { refOf, type App, type Services } from '../services.js';

export const urlOf = ({ route }: AnyCall): string => `/v1/models/:id/${route.path}`;

const formatsOf = (call: string): Format[] => FORMATS.filter((format) => call in TABLES || !isArrow(format));

export function schemaOf({ name, route, request, reply }: AnyCall): FastifySchema & { params: typeof modelParams } {
  const { method, path: _, ...about } = route;
  return {
    ...about,
    tags: ['models'],
    params: modelParams,
    ...(method === 'GET'
      ? { querystring: z.strictObject({ ...queryShape(request.shape), format: formatQuery(formatsOf(name)) }) }
      : { body: request }),
    response: { 200: reply, ...problems },
  };
}

/** The input of a call from a raw JSON body and the query beside it. */
export function readJsonRequest({ request }: AnyCall, body: unknown, query: unknown): Remarks {
  const { sent, remarks } = withQuery(parseNamedBody(body), query as object, request);
  return { ...validate(request, sent), remarks };
}

export function callRoute(app: App, services: Services, call: AnyCall): void {
  const schema = schemaOf(call);
  if (call.route.method === 'POST')
    return void app.post(urlOf(call), { config: { rawBody: true }, schema }, (request, reply) =>
      callModel(services, reply, refOf(request), call, readJsonRequest(call, request.body, request.query)),
    );
  app.get(urlOf(call), { schema }, (request, reply) => {
    const format = formatOf(request as FastifyRequest, formatsOf(call.name));
    return callModel(
      services,
      reply,
      refOf(request),
      call,
      { ...(request.query as object), csv: format === 'csv' },
      format,
    );
  });
}
