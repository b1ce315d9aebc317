import { codedError, listNames } from '../core/errors.js';
import { parseJson } from '../core/json.js';

/** A string, with its colon if it is a key; or a brace. */
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g;

/** JSON.parse keeps the last of two equal keys, which would drop a position without a word. */
function refuseRepeatedKeys(json: string): void {
  const open: Set<string>[] = [];
  for (const [token, quoted, colon] of json.matchAll(TOKEN)) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    if (!colon) continue;
    const key = JSON.parse(quoted) as string;
    const seen = open[open.length - 1];
    if (seen.size < seen.add(key).size) continue;
    const detail = `${listNames([key])} is named more than once.`;
    if (open.length === 1) throw codedError('invalid-request', detail);
    throw codedError('duplicate-asset', detail, { assets: [key] });
  }
}

/** The raw body of a route whose request has objects keyed by asset name. */
export function parseNamedBody(body: unknown): unknown {
  const bytes = body as Buffer;
  const value = parseJson(bytes);
  refuseRepeatedKeys(bytes.toString());
  return value;
}
