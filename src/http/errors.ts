import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { codedError, CovariaError } from '../core/errors.js';
import { toProblem } from '../core/problem.js';
import { storeFault } from '../store/connection.js';

/** Fastify's own refusals, in our terms. */
function frameworkFault(
  { statusCode: status, message }: FastifyError,
  request: FastifyRequest,
): CovariaError | undefined {
  if (status === 413) {
    const megabytes = request.routeOptions.bodyLimit / 2 ** 20;
    return codedError('too-large', `The body is over this route's limit of ${megabytes} MB.`, { status });
  }
  return status && status >= 400 && status < 500 ? codedError('invalid-request', message, { status }) : undefined;
}

/** The one error handler. */
export function sendProblem(
  error: FastifyError | CovariaError,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const known = error instanceof CovariaError ? error : (storeFault(error) ?? frameworkFault(error, request));
  if (!known) request.log.error({ err: error }, 'request failed');
  const problem = toProblem(known);
  if (known?.details.retryAfterSeconds) reply.header('retry-after', known.details.retryAfterSeconds);
  return reply.code(problem.status).type('application/problem+json').send(JSON.stringify(problem));
}
