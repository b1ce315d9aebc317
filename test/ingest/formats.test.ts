import { gzipSync } from 'node:zlib';
import { utils, write } from '@e965/xlsx';
import { DateDay, Float64, Table, tableToIPC, TimestampNanosecond, vectorFromArray } from 'apache-arrow';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it, vi } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { sharedLimit } from '../../src/ingest/formats/codecs.js';
import { LIMITS } from '../../src/ingest/options.js';
import { clean, expectRefusal, fixture, read, readTable, tableOf } from './support.js';

const csv = fixture('clean.csv').toString();
const { assets, dates, values } = clean;
const byAsset = <Value>(value: (j: number) => Value) => Object.fromEntries(assets.map((asset, j) => [asset, value(j)]));
const records = dates.map((date, t) => ({ date, ...byAsset((j) => values[t][j]) }));
const dateCell = (date: string) => ({ value: new Date(date), type: Date, format: 'dd/mm/yyyy hh:mm' });
const prices = {
  sheet: 'Prices',
  data: [['date', ...assets], ...dates.map((date, t) => [dateCell(date), ...values[t]])],
};
const workbook = (...sheets: object[]): Promise<Buffer> => writeWorkbook(sheets as never).toBuffer();

async function editedWorkbook(edit: (xml: string) => string) {
  const files = unzipSync(await workbook(prices));
  files['xl/worksheets/sheet1.xml'] = strToU8(edit(strFromU8(files['xl/worksheets/sheet1.xml'])));
  return zipSync(files);
}

function xls(date1904: boolean): Uint8Array {
  const day = (date: string) => ({ t: 'n', z: 'dd/mm/yyyy', v: Date.parse(date) / 864e5 + (date1904 ? 24107 : 25569) });
  const book = utils.book_new(
    utils.aoa_to_sheet([['date', ...assets], ...dates.map((date, t) => [day(date), ...values[t]])]),
  );
  return write({ ...book, Workbook: { WBProps: { date1904 } } }, { type: 'buffer', bookType: 'biff8' });
}

function arrow(type: DateDay | TimestampNanosecond, form: 'file' | 'stream') {
  const columns = byAsset((j) =>
    vectorFromArray(
      values.map((row) => row[j]),
      new Float64(),
    ),
  );
  return tableToIPC(
    new Table({
      ...columns,
      date: vectorFromArray(
        dates.map((date) => new Date(date)),
        type as DateDay,
      ),
    }),
    form,
  );
}

describe('the clean panel in other formats', () => {
  it.each<[string, () => string | Uint8Array | Promise<Uint8Array>]>([
    ['CR line ends', () => csv.replaceAll('\n', '\r')],
    ['mixed line ends and Ctrl-Z', () => `${csv.replace('\n', '\r\n')}\x1a`],
    ['UTF-16 BE', () => iconv.encode(csv, 'utf-16be', { addBOM: true })],
    ['UTF-16 without a mark', () => iconv.encode(csv, 'utf-16le')],
    ['UTF-32', () => iconv.encode(csv, 'utf-32le', { addBOM: true })],
    ['gzip', () => gzipSync(csv)],
    ['zip', () => zipSync({ 'prices.csv': strToU8(csv) })],
    ['JSON records', () => JSON.stringify(records, null, 1)],
    ['wrapped records', () => JSON.stringify({ status: 'ok', data: records })],
    [
      'JSON Lines in UTF-16',
      () => iconv.encode(records.map((record) => JSON.stringify(record)).join('\r\n'), 'utf-16'),
    ],
    [
      'long records',
      () =>
        JSON.stringify(
          dates.flatMap((date, t) => assets.map((ticker, j) => ({ ticker, date, close: String(values[t][j]) }))),
        ),
    ],
    ['JSON rows', () => JSON.stringify([['date', ...assets], ...dates.map((date, t) => [date, ...values[t]])])],
    ['JSON columns', () => JSON.stringify({ date: dates, ...byAsset((j) => values.map((row) => row[j])) })],
    ['pandas’ split', () => JSON.stringify({ columns: assets, index: dates.map(Date.parse), data: values })],
    [
      'pandas’ columns',
      () =>
        JSON.stringify(byAsset((j) => Object.fromEntries(dates.map((date, t) => [Date.parse(date), values[t][j]])))),
    ],
    ['pandas’ index', () => JSON.stringify(Object.fromEntries(records.map(({ date, ...row }) => [date, row])))],
    ['the inline form', () => JSON.stringify(clean)],
    ['an Arrow file', () => arrow(new DateDay(), 'file')],
    ['an Arrow stream', () => arrow(new TimestampNanosecond(), 'stream')],
    // The Parquet files were written by arrow-rs, and the Feather files' buffers packed by the zstd and lz4 commands.
    ...[
      'snappy.parquet',
      'gzip.parquet',
      'zstd.parquet',
      'brotli.parquet',
      'lz4.parquet',
      'lz4.feather',
      'zstd.feather',
    ].map((name): [string, () => Uint8Array] => [name, () => fixture(name, 'formats')]),
    ['xls', () => xls(false)],
    ['xls that counts days from 1904', () => xls(true)],
    ['xlsx behind a cover sheet', () => workbook({ sheet: 'Cover', data: [['Report'], ['Version', 2]] }, prices)],
  ])('reads %s', async (_, content) => {
    const dataset = await read(await content());
    expect(tableOf(dataset)).toEqual(clean);
    expect(dataset.warnings).toEqual([]);
  });
});

describe('code pages', () => {
  it.each([
    ['windows-1251', 'Сбербанк России;Газпром нефть'],
    ['shift_jis', 'トヨタ自動車;ソニーグループ'],
  ])('guesses %s, and says that it is a guess', async (encoding, names) => {
    const dataset = await read(iconv.encode(`${names}\n1,5;2,5\n2,5;3,5`, encoding));
    expect(dataset.table.assets).toEqual(names.split(';'));
    expect(dataset.warnings[0].code).toBe('guessed-encoding');
  });
  it('does not mistake damaged UTF-8 for one', () =>
    expectRefusal(
      read(Buffer.concat([Buffer.from('Société,Nestlé\n1.5,2\n'), Buffer.of(0xe9)])),
      'unreadable-file',
      /UTF-8, except in line 3/,
    ));
  it('takes one that is given', async () => {
    expect(
      (await readTable(iconv.encode('Łódź\n1.5\n2.5', 'windows-1250'), { encoding: 'windows-1250' })).assets,
    ).toEqual(['Łódź']);
    await expectRefusal(read(csv, { encoding: 'klingon' }), 'invalid-request', /no encoding/);
  });
});

describe('workbooks', () => {
  afterEach(() => vi.unstubAllEnvs());
  it('reads the first table, warns of others, and takes a choice', async () => {
    const bytes = await workbook({ sheet: 'Other', data: [['X'], ...values.map(([value]) => [value])] }, prices);
    expect((await read(bytes)).warnings).toMatchObject([
      { code: 'other-tables', message: expect.stringContaining('"Prices"') },
    ]);
    for (const sheet of ['Prices', '2']) expect(await readTable(bytes, { sheet })).toEqual(clean);
    await expectRefusal(read(bytes, { sheet: 'Nope' }), 'invalid-request', /"Other", "Prices"/);
  });
  it('keeps times to the second, in any time zone', async () => {
    vi.stubEnv('TZ', 'America/New_York');
    const times = ['09:30', '09:31', '09:32', '09:33'].map((time) => `2024-03-10T${time}:00.000Z`);
    const bytes = await workbook({ data: [['date', 'A'], ...times.map((time, t) => [dateCell(time), t + 1.5])] });
    expect((await readTable(bytes)).dates).toEqual(times);
    const iso = await editedWorkbook((xml) =>
      xml.replace(/<c r="A2"[^>]*><v>[^<]*/, '<c r="A2" t="d"><v>2024-01-02T00:00:00'),
    );
    expect(await readTable(iso)).toEqual(clean);
  });
});

describe('limits', () => {
  const megabytes = gzipSync(Buffer.alloc(2 ** 22, '1\n'));
  it('stops unpacking gzip at the limit', () =>
    expectRefusal(read(Buffer.concat(Array(5000).fill(megabytes))), 'too-large', /unpacked/));
  it.each([
    [2 ** 31, 'too-large', /unpacked/],
    [100, 'unreadable-file', /larger than it claims/],
  ])('refuses a zip entry that claims %d bytes', (size, code, message) => {
    const bytes = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(2 ** 20) }, { level: size > 100 ? 0 : 1 }));
    bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
    return expectRefusal(read(bytes), code, message);
  });
  it('refuses a sheet with one far cell before padding it', async () => {
    const far = (address: string, row: number) =>
      editedWorkbook((xml) =>
        xml.replace('</sheetData>', `<row r="${row}"><c r="${address}"><v>1</v></c></row></sheetData>`),
      );
    await expectRefusal(read(await far('XFD1048576', 1048576)), 'too-large', /cells/);
    await expectRefusal(read(await far('A99', 2e9)), 'unreadable-file', /no sheet has/);
  });
  it('refuses a compressed block that claims a gigabyte', async () => {
    const bytes = fixture('zstd.feather', 'formats');
    Buffer.of(0xa0, 0, 0, 0, 0x40).copy(bytes, bytes.indexOf(Buffer.of(0x28, 0xb5, 0x2f, 0xfd)) + 4);
    await expectRefusal(read(bytes), 'too-large', /unpacked/);
  });
  it('counts all the blocks of a file against one limit', () => {
    const unpack = sharedLimit()((packed) => packed);
    unpack(Buffer.of(), LIMITS.bytes - 1);
    expect(() => unpack(Buffer.of(), 2)).toThrow(/unpacked/);
  });
  it('refuses too many columns or assets', async () => {
    await expectRefusal(read(`${'1.5,'.repeat(LIMITS.fileColumns + 1)}\n`), 'too-large', /50,000 columns/);
    await expectRefusal(read(`${'1.5,'.repeat(LIMITS.assets + 1)}\n`.repeat(2)), 'too-large', /10,000 assets/);
  });
  it('refuses damaged archives', async () => {
    await expectRefusal(read(gzipSync(csv).subarray(0, 200)), 'unreadable-file', /gzip file is damaged/);
    await expectRefusal(read((await workbook(prices)).subarray(0, 900)), 'unreadable-file', /damaged/);
    await expectRefusal(read(gzipSync(gzipSync(gzipSync(csv)))), 'unreadable-file', /too many times/);
    await expectRefusal(read(arrow(new DateDay(), 'file').subarray(0, 700)), 'unreadable-file', /Arrow/);
    await expectRefusal(read(fixture('zstd.parquet', 'formats').subarray(0, 900)), 'unreadable-file', /Parquet/);
    await expectRefusal(read(xls(false).subarray(0, 900)), 'unreadable-file', /xls/);
  });
});
