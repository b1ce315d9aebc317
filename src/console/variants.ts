// Telling apart several of one model.
import { words } from './format.js';

export type Options = { name: string } & Record<string, unknown>;

/** For each model, the options in which it differs from another of its name, such as "half life 20". */
export function differingOptions(models: Options[]): string[] {
  return models.map((model) => {
    const namesakes = models.filter(({ name }) => name === model.name);
    return Object.entries(model)
      .filter(([key, value]) => namesakes.some((other) => JSON.stringify(other[key]) !== JSON.stringify(value)))
      .map(
        ([key, value]) =>
          `${words(key).replace(/^.(?=.)/, (first) => first.toLowerCase())} ${JSON.stringify(value).replaceAll('"', '')}`,
      )
      .join(', ');
  });
}
