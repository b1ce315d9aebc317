// Files, datasets, and the rows that a job takes from them.
import type { Topic } from './topic.js';

export const data = {
  title: 'Reading and choosing data',
  errors: {
    'ambiguous-dates': { meaning: 'The dates have two readings.', remedy: 'Send the option that the message names.' },
    'ambiguous-layout': {
      meaning: 'The file’s lines or columns have two readings.',
      remedy: 'Send the option that the message names.',
    },
    'ambiguous-numbers': {
      meaning: 'The numbers have two readings.',
      remedy: 'Send the option that the message names.',
    },
    'constant-asset': {
      meaning: 'An asset’s returns never vary.',
      remedy: 'Leave it out, or set `data.constantAssets` to `drop`.',
    },
    'duplicate-asset': { meaning: 'A name comes twice.', remedy: 'Name each asset once.' },
    'duplicate-date': {
      meaning: 'A date comes twice, with different values.',
      remedy: 'Keep one row, or name the column of assets.',
    },
    'impossible-value': {
      meaning: 'A price is not above 0, or a simple return is below −1.',
      remedy: 'Correct the value, or say what the values are.',
    },
    'incompatible-datasets': {
      meaning: 'The datasets differ in kind, frequency or type of return.',
      remedy: 'Read them alike before joining them.',
    },
    'missing-values': {
      meaning: 'A value is missing where rows must be complete.',
      remedy: 'Send it, or choose a rule for gaps.',
    },
    'no-overlap': { meaning: 'The datasets have no date in common.', remedy: 'Check their dates.' },
    'too-few-assets': { meaning: 'The model or the call needs more assets.', remedy: 'Give more.' },
    'too-few-rows': { meaning: 'The model or the call needs more rows.', remedy: 'Give more, or shorten the window.' },
    'undated-data': { meaning: 'The request needs dates, and the rows have none.', remedy: 'Give the rows dates.' },
    'unknown-asset': {
      meaning: 'A name is not among the assets.',
      remedy: 'Correct it. The message suggests the nearest names.',
    },
    'unreadable-file': {
      meaning: 'The file is damaged, or holds no table that can be read.',
      remedy: 'Export it again, as CSV if in doubt.',
    },
  },
  warnings: {
    'assets-ended': {
      meaning: 'Some of the assets that were named have no recent price, so their forecasts rest on older rows.',
      remedy: 'Leave them out, or choose an earlier `data.to`.',
    },
    'assets-left-out': {
      meaning: 'Some assets were left out, for the reason given.',
      remedy: 'Choose assets, dates or `data.gaps` yourself.',
    },
    'assumed-simple-returns': {
      meaning: 'Nobody has said whether the returns are log or simple.',
      remedy: 'Upload them with `returns`.',
    },
    'below-minus-one': {
      meaning: 'Some returns are below −1, which only log returns can be.',
      remedy: 'Check their unit, and say that they are log returns.',
    },
    'columns-left-out': { meaning: 'Some columns hold no usable values.', remedy: 'Check that none is an asset.' },
    'different-calendars': {
      meaning: 'The series are dated on different days of a period.',
      remedy: 'Check that all values are those of the period’s end.',
    },
    'duplicate-rows': {
      meaning: 'Rows came twice with the same values, and one was kept.',
      remedy: 'None, unless a date is mistyped.',
    },
    'guessed-dates': {
      meaning: 'The form of the dates is a guess.',
      remedy: 'Check the first and last dates, or set `dateOrder`.',
    },
    'guessed-encoding': { meaning: 'The text’s code page is a guess.', remedy: 'If names look wrong, set `encoding`.' },
    'identical-assets': { meaning: 'Two assets have the same returns.', remedy: 'Leave one out, or correct the feed.' },
    'likely-split': { meaning: 'A move has the size of a split.', remedy: 'Use adjusted prices.' },
    'lines-left-out': {
      meaning: 'Lines with numbers lie outside the table that was read.',
      remedy: 'Check that they are not data.',
    },
    'negative-prices': {
      meaning: 'Negative prices were read as CRSP’s midpoints.',
      remedy: 'For levels that are truly negative, use `returns=difference`.',
    },
    'no-header': { meaning: 'The first line was taken for data.', remedy: 'If a line holds the names, set `header`.' },
    'no-trading-day': {
      meaning: 'Hardly any asset has a value in a row, so its moves count towards the next.',
      remedy: 'If the market was open, send the whole row.',
    },
    'other-tables': { meaning: 'The file holds further tables.', remedy: 'Choose with `sheet` or `table`.' },
    'out-of-step': { meaning: 'An asset moves a row before or after the others.', remedy: 'Check its dates.' },
    'percent-as-decimal': {
      meaning: 'The returns are so large that they may be in percent.',
      remedy: 'Use `unit=percent`.',
    },
    'prices-as-returns': { meaning: 'The returns look like prices or yields.', remedy: 'Use `kind=prices`.' },
    relisted: {
      meaning: 'A price came back from a gap at over 100 times its last, and gave no return.',
      remedy: 'Give a reused name’s new security its own name.',
    },
    'rows-left-out': {
      meaning: 'Rows were left out, since some assets lack them.',
      remedy: 'Use a model that takes gaps, or set `data.gaps`.',
    },
    'several-levels': {
      meaning: 'A series jumps between levels, as when two are merged under one name.',
      remedy: 'Separate them.',
    },
    'short-lines': {
      meaning: 'Some lines end early, and their last values were taken as missing.',
      remedy: 'Check that the file is whole.',
    },
    'similar-names': {
      meaning: 'Two names differ only in spelling.',
      remedy: 'If they are one asset, spell them alike.',
    },
    spike: { meaning: 'A return is extreme.', remedy: 'Check the price.' },
    'stale-prices': { meaning: 'A price has stopped moving.', remedy: 'Check the feed, or retire the asset.' },
    survivorship: {
      meaning: 'A backtest kept only the assets that last to its end, which no one knew in advance.',
      remedy: 'Leave `data.gaps` out, so that the assets that ended are included.',
    },
    'wrong-unit': { meaning: 'A row’s moves are about 100 times too large or too small.', remedy: 'Check `unit`.' },
  },
} satisfies Topic;
