// Requests, jobs, the store, the client and the command line.
import type { Topic } from './topic.js';

export const service = {
  title: 'Requests and the service',
  errors: {
    'computation-crashed': {
      status: 500,
      meaning: 'The computation kept ending its process, most likely for lack of memory.',
      remedy: 'Use fewer assets or rows.',
    },
    'dataset-not-found': {
      status: 404,
      meaning: 'No dataset has this id. It may have expired.',
      remedy: 'Upload it again.',
    },
    'file-error': {
      meaning: 'The command line cannot read or write a file.',
      remedy: 'Check its path and permissions.',
    },
    'foreign-host': {
      status: 403,
      meaning: 'Without API keys, the service answers only to loopback names.',
      remedy: 'Call it as localhost, or set keys.',
    },
    'foreign-origin': {
      status: 403,
      meaning: 'A page of another origin called the service.',
      remedy: 'Call it from your server.',
    },
    'idempotency-conflict': {
      status: 409,
      meaning: 'The `Idempotency-Key` was used for another request.',
      remedy: 'Use a new key.',
    },
    'in-use': {
      status: 409,
      meaning: 'An unfinished job needs what was to be deleted.',
      remedy: 'Cancel the job, or wait for it.',
    },
    'internal-error': { status: 500, meaning: 'Covaria failed unexpectedly.', remedy: 'Report it, with the log.' },
    'invalid-json': { status: 400, meaning: 'The body is not valid JSON.', remedy: 'Correct it.' },
    'invalid-request': {
      status: 400,
      meaning: 'A field or an option is missing, unknown or out of range.',
      remedy: 'Correct what the message names.',
    },
    'job-cancelled': { status: 409, meaning: 'The job was cancelled, and has no result.', remedy: 'Submit it again.' },
    'job-ended': { status: 409, meaning: 'The job has ended, and cannot be cancelled.', remedy: 'None.' },
    'job-failed': { status: 409, meaning: 'The job failed, and has no result.', remedy: 'See the job’s `error`.' },
    'job-not-found': { status: 404, meaning: 'No job has this id. It may have expired.', remedy: 'Submit it again.' },
    'job-unfinished': {
      status: 409,
      meaning: 'The job has no result yet.',
      remedy: 'Poll it, or send `Prefer: wait=30`.',
    },
    'method-not-allowed': {
      status: 405,
      meaning: 'This path has no such method.',
      remedy: 'Use one that `Allow` lists.',
    },
    'model-not-found': {
      status: 404,
      meaning: 'No model has this id or alias. It may have expired.',
      remedy: 'Fit it again. One with an alias does not expire.',
    },
    'no-answer': {
      status: 503,
      meaning: 'No worker answered in time. An update may or may not have been applied.',
      remedy: 'Send it again as it was.',
    },
    'no-worker': { status: 503, meaning: 'No worker is alive.', remedy: 'Start one.' },
    'not-a-model': { meaning: 'The file is no saved model, or is damaged.', remedy: 'Restore it, or fit again.' },
    'rate-limited': {
      status: 429,
      meaning: 'Too many requests in a minute.',
      remedy: 'Wait as long as `Retry-After` says.',
    },
    'result-not-found': { status: 404, meaning: 'This job has no result.', remedy: 'Check the job’s type.' },
    'route-not-found': { status: 404, meaning: 'No route has this path.', remedy: 'See `/docs`.' },
    'series-not-found': { status: 404, meaning: 'Only a backtest has a series.', remedy: 'Check the job’s type.' },
    stopping: { status: 503, meaning: 'The service is stopping.', remedy: 'Send the request again.' },
    'store-full': {
      status: 507,
      meaning: 'The store has no room.',
      remedy: 'Delete datasets, jobs or models, or give it more memory.',
    },
    'store-misconfigured': {
      status: 503,
      meaning: 'Redis is too old, or set up so that it could lose data.',
      remedy: 'Change the setting that the message names.',
    },
    'store-unavailable': { status: 503, meaning: 'The store does not answer.', remedy: 'Try again shortly.' },
    'time-limit': { meaning: 'The job ran past its limit.', remedy: 'Use fewer assets, rows or iterations.' },
    'too-costly': {
      meaning: 'The request would take too long, or too much memory.',
      remedy: 'Ask for less, or use a cheaper model.',
    },
    'too-large': { status: 413, meaning: 'A body, a file or a panel is over a limit.', remedy: 'Send it in parts.' },
    'too-many-jobs': {
      status: 429,
      meaning: 'Too many of your jobs are unfinished.',
      remedy: 'Wait for some, or cancel them.',
    },
    unauthorized: {
      status: 401,
      meaning: 'The key is missing or wrong.',
      remedy: 'Send it as `Authorization: Bearer KEY`.',
    },
    'unexpected-response': {
      meaning: 'The client’s server did not answer as Covaria does.',
      remedy: 'Check the address and any proxy.',
    },
    unreachable: {
      status: 503,
      meaning: 'The client cannot reach the service.',
      remedy: 'Check the address, and that it runs.',
    },
    'unsupported-encoding': {
      status: 415,
      meaning: 'The body is packed in another way than gzip, or is a packed form.',
      remedy: 'Use gzip, and in a form pack only the files.',
    },
    'unsupported-format': { status: 409, meaning: 'A later release stored this value.', remedy: 'Upgrade Covaria.' },
  },
  warnings: {
    'ignored-option': {
      meaning: 'Something in the request has no bearing on the answer.',
      remedy: 'Leave it out, or correct its spelling.',
    },
    'store-filling': {
      meaning: 'The store has used over three quarters of its memory.',
      remedy: 'Delete datasets, jobs or models, or give it more memory.',
    },
  },
} satisfies Topic;
