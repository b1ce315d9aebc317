// Where frozen material lives, and its form: JSON under Brotli, whose long window stores a repeated panel only once.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

export const STORES = 'test/fixtures/stores';
export const RELEASES = 'test/fixtures/releases';

export const listReleases = (): string[] => readdirSync(RELEASES).filter((name) => /^\d/.test(name));

export function writeFixture(path: string, value: unknown): void {
  writeFileSync(path, brotliCompressSync(JSON.stringify(value), { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } }));
}

export function readFixture<Value>(path: string): Value {
  return JSON.parse(String(brotliDecompressSync(readFileSync(path)))) as Value;
}
