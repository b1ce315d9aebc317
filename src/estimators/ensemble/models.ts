import type { Estimator } from '../contract.js';
import { cmIewma } from '../ewma/cm-iewma.js';
import { iewma } from '../ewma/iewma.js';
import { auto } from './auto.js';

export const ensembleModels: Estimator[] = [iewma, cmIewma, auto];
