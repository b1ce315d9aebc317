// The parts of an OpenAPI document that are finished here, and what an operation is given beyond its route's schemas.

export interface Schema {
  $ref?: string;
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  prefixItems?: Schema[];
  oneOf?: Schema[];
  anyOf?: Schema[];
  [keyword: string]: unknown;
}

export interface Media {
  schema: Schema;
  example?: unknown;
  examples?: Record<string, { value: unknown; summary?: string }>;
}

export interface Message {
  description?: string;
  headers?: Record<string, { description: string; schema: Schema }>;
  content?: Record<string, Media>;
}

export interface Operation {
  operationId: string;
  summary?: string;
  parameters?: { name: string; in: string; required?: boolean; schema: Schema; example?: unknown }[];
  requestBody?: Message;
  responses: Record<string, Message>;
}

export interface ApiDocument {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema>; responses?: Record<string, Message> };
}

/** Examples by name. An object is JSON; other media types stand in `Illustration.requestTypes` and `replyTypes`. */
export type Examples = Record<string, object>;

export interface Illustration {
  /** By the parameter's name. The `id` in a path has a default. */
  parameters?: Record<string, unknown>;
  requests?: Examples;
  requestTypes?: Record<string, Media>;
  /** For each successful status that `byStatus` does not name. */
  replies?: Examples;
  replyTypes?: Record<string, Media>;
  byStatus?: Record<number, { description: string; replies: Examples }>;
  /** What the Location header of a successful reply points to. */
  location?: string;
}

export const REFERENCE = '#/components/schemas/';

export const text = (example: string): Media => ({ schema: { type: 'string' }, example });
