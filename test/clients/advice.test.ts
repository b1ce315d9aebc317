import { expect, it } from 'vitest';
import { inFlagWords } from '../../src/cli/wording.js';
import { inPlainWords } from '../../src/console/wording.js';
import { field, option, say } from '../../src/core/advice.js';
import { fit, readDataset } from '../../src/index.js';

it.each([
  [option('valueColumn'), 'valueColumn=', '--value-column', '“Value column”'],
  [
    option('dateOrder', 'dmy', 'mdy'),
    'dateOrder=dmy or dateOrder=mdy',
    '--date-order dmy or --date-order mdy',
    '“Date order”: “dmy” or “mdy”',
  ],
  [field('data.gaps', 'drop-rows'), '"data.gaps": "drop-rows"', '--gaps drop-rows', '“Gaps”: “drop-rows”'],
  [field('revise', 'true'), '"revise": true', '--revise', '“Rows that the model has”: “Correct them”'],
  [field('model.particles'), 'model.particles', 'the model’s particles', '“Particles”'],
  [field('losses.against'), 'losses.against', '--set losses.against', '“Against”'],
])('words %j for each front end', (advised, api, flags, labels) => {
  const text = say`😀 techFund: use ${advised}, not maxWeight=.`;
  const around = (words: string) => `😀 techFund: use ${words}, not maxWeight=.`;
  expect([text.message, inFlagWords(text), inPlainWords(text)]).toEqual([api, flags, labels].map(around));
});

it('leaves the names of assets alone in real errors', async () => {
  const data = await readDataset(Buffer.from('techFund,maxWeight\n0.01,0.02\n0.02,0\n0.06,0.01'), { kind: 'returns' });
  const model = await fit(data, { model: { name: 'sample' } });
  const worded = (request: object) => {
    try {
      model.risk(request);
    } catch ({ message, details }) {
      return [inFlagWords, inPlainWords].map((word) => word({ message, advice: details.advice }));
    }
  };
  expect(worded({ weights: { techFund: 'x' }, level: 2 })).toEqual([
    expect.stringMatching(/weights\.techFund: .*; --level: /),
    expect.stringMatching(/weights\.techFund: .*; “Level”: /),
  ]);
  for (const text of worded({ weights: { asOf: 1 } }))
    expect(text).toBe('The model has no "asOf". It has "techFund", "maxWeight".');
});
