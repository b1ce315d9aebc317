// What follows from the registry: the schema of a model request, and look-ups by name.
import { z } from 'zod';
import { joinTexts } from '../core/advice.js';
import { amended, codedError, type Warning } from '../core/errors.js';
import type { Shape } from '../core/panel.js';
import { validate } from '../core/validate.js';
import type { Estimator } from './contract/estimator.js';
import { shapeFault, type Choice } from './contract/fit.js';
import { Model, type ModelSnapshot } from './contract/model.js';
import { estimators } from './registry.js';

/** A model's name with any of its options. */
export type ModelRequest = { name: string } & Record<string, unknown>;

/** The schema of `{ name, ...options }` for any model, with `extra` fields beside them. */
export function modelSchemaWith<Extra extends z.ZodRawShape>(
  extra: Extra,
): z.ZodType<ModelRequest & z.output<z.ZodObject<Extra>>> {
  const [first, ...rest] = estimators.map(({ name, summary, options }) =>
    options.safeExtend({ name: z.literal(name), ...(extra as object) }).meta({ title: name, description: summary }),
  );
  const error = `must be an object whose name is one of ${estimators.map(({ name }) => name).join(', ')}`;
  const union: z.ZodType = z.discriminatedUnion('name', [first, ...rest], { error });
  return union as z.ZodType<ModelRequest & z.output<z.ZodObject<Extra>>>;
}

export const modelSchema: z.ZodType<ModelRequest> = modelSchemaWith({}).meta({ id: 'ModelOptions' });

/** A model as it was sent to a backtest, not yet checked, with its estimator's defaults for backtests. */
export function withBacktestDefaults(sent: unknown): unknown {
  const request = Object(sent) as Record<string, unknown>;
  const defaults = estimators.find(({ name }) => name === request.name)?.backtestDefaults?.(request) ?? {};
  const missing = Object.entries(defaults).filter(([option]) => request[option] === undefined);
  return missing.length > 0 ? { ...request, ...Object.fromEntries(missing) } : sent;
}

/** The JSON form of the diagnostics that an estimator's own `fit` gives. */
export const diagnosticsOf = ({ diagnostics }: Estimator): z.ZodObject =>
  z.strictObject({ converged: z.boolean(), ...diagnostics });

export function findEstimator(name: string): Estimator {
  const estimator = estimators.find((candidate) => candidate.name === name);
  if (estimator) return estimator;
  const known = estimators.map((candidate) => candidate.name).join(', ');
  throw codedError('unknown-model', `There is no model ${JSON.stringify(name)}. Choose from ${known}.`);
}

export function chooseModel({ name, ...options }: ModelRequest): Choice {
  const estimator = findEstimator(name);
  return { estimator, options: validate(estimator.options, options) };
}

export function restoreModel(snapshot: ModelSnapshot): Model {
  const estimator = findEstimator(snapshot.name);
  if (snapshot.stateVersion !== estimator.predecessor?.stateVersion) return new Model(estimator, snapshot);
  const { changeUniverse, closerLook, takesEvents, doubts, forecastAt, holdsFactors, parameterFree, ...lasting } =
    estimator;
  return new Model({ ...lasting, ...estimator.predecessor }, snapshot);
}

/** The models whose defaults take a panel of this shape. */
export function modelsThatFit(shape: Shape): Choice[] {
  return estimators.map(({ name }) => chooseModel({ name })).filter((choice) => !shapeFault(choice, shape));
}

/** Refuses a panel that is too small for the model, naming those that would do and any rows that gaps have cost. */
export function requireShape(choice: Choice, shape: Shape, warnings: readonly Warning[] = []): void {
  const fault = shapeFault(choice, shape);
  if (!fault) return;
  const others = modelsThatFit(shape).map(({ estimator }) => estimator.name);
  const advice = others.length > 0 ? `These models would do: ${others.join(', ')}.` : 'No model can do with so little.';
  const gaps = warnings.filter(({ code }) => code === 'rows-left-out');
  throw amended(fault, (text) => joinTexts([text, ...gaps, advice]));
}
