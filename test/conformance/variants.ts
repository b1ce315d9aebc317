import type { ModelRequest } from '../../src/estimators/catalogue.js';
import { estimators } from '../../src/estimators/registry.js';

export interface Variant {
  /** Options that make the model quick on a few hundred rows of four assets. */
  model: ModelRequest;
  /** How far two fits of rescaled or reordered data may differ (default 1e-5). Say why where it is wider. */
  tolerance?: number;
  /** Set if it learns from a portfolio's errors: that portfolio changes when one asset alone is rescaled. */
  learnsFromPortfolio?: boolean;
  /** Options for 30 assets and 24 rows, where `model`'s would be slow. */
  wide?: Record<string, unknown>;
}

const listed = Object.values(
  import.meta.glob<Variant[]>('./variants/*.ts', { eager: true, import: 'variants' }),
).flat();

/** Every registered model: in the variants that its family lists under variants/, or else with its defaults. */
export const variants = estimators.flatMap(({ name }): Variant[] => {
  const own = listed.filter(({ model }) => model.name === name);
  return own.length > 0 ? own : [{ model: { name } }];
});

/** The first variant of each model. */
export const mainVariants = estimators.map(({ name }) => variants.find(({ model }) => model.name === name)!);

export const titled = (list: Variant[]) =>
  list.map((variant) => {
    const { name, ...options } = variant.model;
    return [`model=${name} ${JSON.stringify(options)}`, variant] as const;
  });
