// Files that hold a book.
import type { Topic } from './topic.js';

export const positions = {
  title: 'Positions files',
  errors: {},
  warnings: {
    'currency-risk-left-out': {
      meaning: 'The file’s amounts are converted to one currency, so they bear no risk of exchange rates.',
      remedy: 'Send local amounts with `baseCurrency`, or fit the model to converted prices.',
    },
    'guessed-reading': {
      meaning:
        'A blank label, a bare `Amount`, a future’s value, a price of 0 or a line marked as sold was read in the likelier of two ways.',
      remedy: 'State it in the file.',
    },
    'nothing-excluded': { meaning: '`exclude` names a line that the book does not have.', remedy: 'Check the name.' },
    'positions-left-out': {
      meaning: 'Lines were excluded, and are in no figure.',
      remedy: 'Judge by their share of the gross whether that matters.',
    },
    'prices-differ': {
      meaning: 'A price by which a file’s quantity was valued is over 1.25 times the model’s last, or as far below it.',
      remedy: 'If it is what was paid, or in another unit, use `priceColumn=none`.',
    },
    'possible-total': {
      meaning: 'A line was taken for an asset, but is the sum of those above.',
      remedy: 'If it is a total, take it out.',
    },
    'total-mismatch': {
      meaning: 'The lines do not add up to the file’s total.',
      remedy: 'Check that the file is whole, and that shorts are negative.',
    },
  },
} satisfies Topic;
