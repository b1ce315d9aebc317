// Data frames and workbooks from their real writers: see fixtures/frames/write.py, which also has the values.
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { lz4Block } from '../../src/ingest/formats/lz4.js';
import { fixture, read, readTable } from './support.js';

const frame = (name: string): Buffer => fixture(name, 'frames');
const AAA = [100.5, 101.25, 100.75, 102.5, 101.5, 103.25];
const BBB = [50.35, 49.85, 50.15, 50.65, 50.45, 49.95];
const DAYS = ['2024-03-28', '2024-03-29', '2024-04-02', '2024-04-05', '2024-04-08', '2024-04-09'];
const plain = { assets: ['AAA', 'BBB'], dates: DAYS, values: AAA.map((price, t) => [price, BBB[t]]) };
const dated = (dates: string): object => ({ dates: dates.split(' ') });

describe('a data frame', () => {
  it.each<[string, object]>([
    ['berlin', {}],
    ['polars', {}],
    ['concatenated', {}],
    ['two-levels', {}],
    ['stacked', { assets: ['10107', '14593'] }],
    ['hours', { dates: AAA.map((_, t) => `2024-04-08T0${t}:00:00.000Z`) }],
    ['years', { dates: AAA.map((_, t) => `${2015 + t}-12-31`) }],
    ['periods-M', dated('2023-12-31 2024-01-31 2024-02-29 2024-03-31 2024-04-30 2024-05-31')],
    ['periods-W-FRI', dated('2023-12-29 2024-01-05 2024-01-12 2024-01-19 2024-01-26 2024-02-02')],
    ['periods-B', dated('2023-12-28 2023-12-29 2024-01-01 2024-01-02 2024-01-03 2024-01-04')],
  ])('%s is the same as CSV, Parquet and Feather', async (name, own) => {
    for (const format of ['csv', 'parquet', 'feather'])
      expect(await readTable(frame(`${name}.${format}`)), format).toEqual({ ...plain, ...own });
  });

  it.each<[string, object]>([
    ['periods-Q-MAR.feather', dated('2023-12-31 2024-03-31 2024-06-30 2024-09-30 2024-12-31 2025-03-31')],
    ['periods-Y-JUN.feather', { dates: AAA.map((_, t) => `${2024 + t}-06-30`) }],
    ['named-index.feather', {}],
    ['fastparquet.parquet', {}],
    ['date1904.xlsx', {}],
    ['streamed.zip', {}],
  ])('%s is read', async (name, own) => expect(await readTable(frame(name))).toEqual({ ...plain, ...own }));

  it('counts bare day numbers from 1904 in a workbook that does', async () => {
    const parts = unzipSync(frame('date1904.xlsx'));
    const sheet = 'xl/worksheets/sheet1.xml';
    parts[sheet] = strToU8(strFromU8(parts[sheet]).replace(/ s="\d+"/g, ''));
    expect(await readTable(Buffer.from(zipSync(parts)))).toEqual(plain);
  });

  it.each(['feather', 'parquet'])('keeps its decimals and times of day in %s', async (format) =>
    expect(await readTable(frame(`decimals.${format}`), { returns: 'difference' })).toEqual({
      assets: plain.assets,
      dates: DAYS.map((day) => `${day}T09:30:00.000Z`),
      values: plain.values.map(([a, b]) => [a, -b]),
    }),
  );
});

describe('LZ4', () => {
  it.each(['polars', 'pyarrow'])('of several blocks by %s is unpacked', async (writer) => {
    const { table } = await read(frame(`blocks-${writer}.feather`), { kind: 'returns' });
    expect(table.values.data.length).toBe(20_000);
    expect(table.values.data.findIndex((value, t) => Math.abs(value - ((t % 97) - 48) / 1000) > 1e-15)).toBe(-1);
  });

  it('notices a changed byte by the checksum', async () => {
    const bytes = frame('blocks-polars.feather');
    bytes[bytes.indexOf(Buffer.from('04224d18', 'hex')) + 14] ^= 1;
    await expect(read(bytes, { kind: 'returns' })).rejects.toThrow('checksum');
  });

  it.each([
    [[0x10, 7, 2, 0], 'refers to what is not there'],
    [[0x30, 7], 'ends early'],
    [[0xf0, 255], 'ends early'],
  ])('refuses the block %j', (block, fault) => expect(() => lz4Block(Uint8Array.from(block))).toThrow(fault));
});

describe('a researcher’s sheet', () => {
  it('has its months read beside their decimal years', async () => {
    const rows = AAA.map(
      (price, t) => `2023.${String(t + 6).padStart(2, '0')},${price},${2023 + (t + 5.5) / 12},${BBB[t]}`,
    );
    expect(await readTable(['Date,AAA,Date,BBB', ...rows].join('\n'))).toEqual({
      ...plain,
      ...dated('2023-06-30 2023-07-31 2023-08-31 2023-09-30 2023-10-31 2023-11-30'),
    });
  });

  it('has its wrapped titles joined', async () => {
    const rows = plain.values.map((row, t) => [DAYS[t], ...row].join());
    const { assets } = await readTable([',,Real', ',,Price', 'Date,Index,Index', ...rows].join('\n'));
    expect(assets).toEqual(['Index', 'Real Price Index']);
  });

  it('may have codes of which one is all digits', async () => {
    const rows = DAYS.flatMap((day, t) => [`${day},a0x1aa,${AAA[t]}`, `${day},712345,${BBB[t]}`]);
    expect(await readTable(['date,wkn,price', ...rows].join('\n'))).toEqual({ ...plain, assets: ['a0x1aa', '712345'] });
  });
});
