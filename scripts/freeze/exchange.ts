// A request with the answer that it got, which a later release must give too.
import type { FittedModel } from '../../src/index.js';

export interface Question {
  path: string;
  /** With a body it is a POST. */
  body?: object;
  headers?: Record<string, string>;
}

export interface Exchange extends Question {
  status: number;
  reply: Record<string, unknown>;
}

export interface MethodCall {
  method: 'forecast' | 'risk' | 'observe' | 'portfolio';
  argument: object;
  reply?: object;
}

export function asQuestion(id: string, { method, argument }: MethodCall): Question {
  const path = `/v1/models/${id}/${method === 'observe' ? 'observations' : method}`;
  if (method !== 'forecast') return { path, body: argument };
  return { path: `${path}?${new URLSearchParams(argument as Record<string, string>)}` };
}

export async function ask(url: string, { path, body, headers }: Question): Promise<Exchange> {
  const response = await fetch(url + path, {
    method: body ? 'POST' : 'GET',
    headers: { prefer: 'wait=60', ...headers },
    body: JSON.stringify(body),
  });
  return { path, body, headers, status: response.status, reply: (await response.json()) as Exchange['reply'] };
}

export function callMethod(model: FittedModel, { method, argument }: MethodCall): object {
  return (model[method] as (argument: object) => object).call(model, argument);
}
