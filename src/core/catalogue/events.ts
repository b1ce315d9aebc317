// Calendars of scheduled events.
import type { Topic } from './topic.js';

export const events = {
  title: 'Scheduled events',
  errors: {
    'events-not-taken': { meaning: 'The model cannot use a calendar.', remedy: 'Fit `auto` to rows with dates.' },
  },
  warnings: {
    'event-repeated': {
      meaning: 'An asset has two coming events of one kind, close together.',
      remedy: 'If a date has moved, set `replace`.',
    },
    'events-unlearned': {
      meaning: 'The horizon holds a kind of event that the model has hardly seen.',
      remedy: 'Add past ones, and refit.',
    },
    'events-unused': { meaning: 'A part of the calendar has no effect.', remedy: 'Check its names and dates.' },
    'past-events': { meaning: 'Events fell in rows that the model has had.', remedy: 'Refit, to learn from them.' },
  },
} satisfies Topic;
