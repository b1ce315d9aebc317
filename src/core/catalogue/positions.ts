// Files that hold a book.
import type { Topic } from './topic.js';

export const positions = {
  title: 'Positions files',
  errors: {},
  warnings: {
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
