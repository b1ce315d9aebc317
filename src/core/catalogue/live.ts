// Updates of a fitted model, and its past.
import type { Topic } from './topic.js';

export const live = {
  title: 'Live models',
  errors: {
    'contradicting-row': {
      status: 409,
      meaning: 'The model has other values for this date.',
      remedy: 'Send only later rows, or set `revise` or `adjusted`.',
    },
    'earlier-row': {
      status: 409,
      meaning: 'A row is dated before the model’s last, and is not among its rows.',
      remedy: 'Send only later rows, or set `revise`.',
    },
    'gaps-not-taken': {
      meaning: 'This model needs complete rows.',
      remedy: 'Skip or impute what is missing, or fit `auto`.',
    },
    'history-needed': { meaning: 'The model was saved without its rows.', remedy: 'Save it with its history.' },
    'looks-like-prices': { meaning: 'Values that were sent as returns look like prices.', remedy: 'Say their `kind`.' },
    'missing-asset': { meaning: 'The request lacks some of the model’s assets.', remedy: 'Name them all.' },
    'out-of-reach': {
      status: 409,
      meaning: 'The model no longer keeps what that date or version rested on.',
      remedy: 'Ask for a later one. To correct it, refit with `data`.',
    },
    'refit-needed': {
      status: 409,
      meaning: 'The model cannot change its assets in this way.',
      remedy: 'Refit it with `data`.',
    },
    'returns-needed': {
      meaning: 'The model was fitted from returns, and has no last prices.',
      remedy: 'Send returns.',
    },
    'rows-revised': { status: 409, meaning: 'Rows were revised while a refit was using them.', remedy: 'Refit again.' },
    'suspect-row': {
      meaning: 'A row looks wrong, and `onSuspect` refused it.',
      remedy: 'Correct it, or apply it all the same.',
    },
    'version-conflict': {
      status: 409,
      meaning: 'The model is not at `expectedVersion`.',
      remedy: 'Read it again before you send more.',
    },
    'version-not-found': {
      status: 404,
      meaning: 'The model has not reached that version.',
      remedy: 'Ask for an earlier one.',
    },
  },
  warnings: {
    'assets-changed': {
      meaning: 'A refit’s data have other assets than the model had.',
      remedy: 'Choose them with `data.assets`.',
    },
    'date-gap': {
      meaning: 'Rows may be missing before a new one, or its date is wrong.',
      remedy: 'Insert them with `revise`, or `remove` it.',
    },
    'history-not-used': {
      meaning: 'Past values were sent for an asset that the model did not have then.',
      remedy: 'Refit with `data`.',
    },
    'in-sample': {
      meaning: 'The date lies among the fitted rows, so the parameters have seen later ones.',
      remedy: 'Use `version` for what was answered then.',
    },
    'missing-values': { meaning: 'Some assets had no value in the last row.', remedy: 'Retire what no longer trades.' },
    'no-dynamics': { meaning: 'New rows leave this model’s forecast as it is.', remedy: 'Refit it.' },
    'no-last-price': {
      meaning: 'An added asset’s first price will give no return.',
      remedy: 'Send the price before it too.',
    },
    'nothing-to-change': {
      meaning: 'There is no such row to remove, or suspect to confirm.',
      remedy: 'Check the date, unless this is a retry.',
    },
    'prices-not-linked': {
      meaning: 'Adjusted prices share no date with the model’s, so a rescaling would go unseen.',
      remedy: 'Send earlier rows too.',
    },
    'recurring-jumps': {
      meaning: 'An asset jumps about monthly, as spliced futures do.',
      remedy: 'Use a series adjusted for its rolls, or `confirm` it.',
    },
    'refit-advised': { meaning: 'More rows have come since the fit than it had.', remedy: 'Refit the model.' },
    'refit-failed': {
      meaning: 'The last refit failed, and the earlier parameters hold.',
      remedy: 'Mend the cause given, and refit.',
    },
    'refit-undone': { meaning: 'A revision reached back before the last refit.', remedy: 'Refit again.' },
    'risk-not-holding': {
      meaning: 'New rows have been plainly more volatile than the model stated.',
      remedy: 'Check the rows, allow for the ratio given, and refit.',
    },
    'rows-inserted': {
      meaning: 'A revision had a date that the model lacked.',
      remedy: 'If it is wrong, `remove` it.',
    },
    'rows-not-compared': {
      meaning: 'Earlier rows could not be compared, since the model was saved without them.',
      remedy: 'None, unless they hold corrections.',
    },
    'rows-skipped': {
      meaning: 'Rows with a missing return were not applied.',
      remedy: 'Send them whole, with `revise`.',
    },
    'stopped-trading': {
      meaning: 'An asset has long had no value, or its price is stuck.',
      remedy: 'Retire it, or `confirm` the price.',
    },
    'suspect-rows': {
      meaning: 'Rows that looked wrong still weigh on the model.',
      remedy: 'Revise them, or `confirm` them.',
    },
    'taken-for-price': {
      meaning: 'A column joined a model of prices and differences, and was taken for a price.',
      remedy: 'Add a yield beforehand, with `differences`.',
    },
    'thin-row': {
      meaning: 'A row has unusually many values lacking or ignored.',
      remedy: 'Send it whole, with `revise`.',
    },
    'unsafe-to-retry': {
      meaning: 'Undated rows would be applied again if sent again.',
      remedy: 'Send dates, an `Idempotency-Key` or `expectedVersion`.',
    },
    'values-imputed': {
      meaning: 'Missing returns were filled in from the other assets.',
      remedy: 'Allow for less variance than the true ones would have had.',
    },
    'wrong-frequency': {
      meaning: 'A row falls in the same period as the one before, and was not applied.',
      remedy: 'Send one row a period.',
    },
  },
} satisfies Topic;
