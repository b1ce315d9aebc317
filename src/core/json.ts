import { codedError } from './errors.js';

const MAX_DEPTH = 32;
const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

function nestsTooDeeply(bytes: Uint8Array): boolean {
  for (let i = 0, depth = 0; i < bytes.length; i++) {
    const byte = bytes[i];
    if (byte === QUOTE) for (i++; i < bytes.length && bytes[i] !== QUOTE; i++) i += Number(bytes[i] === BACKSLASH);
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    else if ((byte === OPEN_ARRAY || byte === OPEN_OBJECT) && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

/** Parses a UTF-8 JSON body. A key named `__proto__` stays an ordinary own key. */
export function parseJson(bytes: Uint8Array): unknown {
  if (nestsTooDeeply(bytes)) throw codedError('invalid-json', `The JSON nests more than ${MAX_DEPTH} levels deep.`);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw codedError('invalid-json', `The body is not valid JSON: ${(error as Error).message}.`);
  }
}
