import { expect, it } from 'vitest';
import { tinyFit, useService } from '../support/service.js';

const service = useService({ COVARIA_API_KEYS: 'desk:one,other:two', COVARIA_WORKERS: 1 });
const as = (key: string) => ({ authorization: `Bearer ${key}`, prefer: 'wait=60' });
const samples = async (key: string) => {
  const { text } = await service.api.get('/metrics').set(as(key)).expect(200);
  return Object.fromEntries(
    [...text.matchAll(/^covaria_model_(\S+) (\S+)$/gm)].map(([, name, value]) => [name, +value]),
  );
};

it('shows a model’s score, and exports it with the age of its last row, to its own tenant alone', async () => {
  const dates = ['02', '03', '04', '05', '08', '09', '10', '11'].map((day) => `2024-01-${day}`);
  const data = { ...tinyFit.data, dates: dates.slice(0, 3) };
  for (const alias of ['book', undefined])
    await service.api
      .post('/v1/jobs')
      .set(as('one'))
      .send({ ...tinyFit, data, alias })
      .expect(200);
  const age = 'last_row_age_seconds{tenant="desk",model="book"}';
  const ageOf = (date: string) => expect.closeTo((Date.now() - Date.parse(date)) / 1000, -2);
  expect(await samples('one')).toEqual({ [age]: ageOf(dates[2]) });

  // The fitted means are 0.03 and 0.01, and the variances 0.0007 and 0.0001: each return is four deviations off.
  const values = dates.slice(3).map(() => [0.03 + 4 * Math.sqrt(0.0007), 0.05]);
  await service.api
    .post('/v1/models/book/observations')
    .set(as('one'))
    .send({ dates: dates.slice(3), values })
    .expect(200);
  const { calibration, warnings } = (await service.api.get('/v1/models/book').set(as('one'))).body;
  expect(calibration).toMatchObject({ rows: 5, holding: false });
  expect(warnings).toMatchObject([{ code: 'risk-not-holding' }]);
  const labels = '{tenant="desk",model="book",book="single-assets"}';
  expect(await samples('one')).toMatchObject({
    [age]: ageOf(dates[7]),
    [`bias${labels}`]: expect.closeTo(4, 9),
    [`recent_bias${labels}`]: expect.closeTo(4, 9),
    [`risk_holding${labels}`]: 0,
  });
  expect(await samples('two')).toEqual({});
});
