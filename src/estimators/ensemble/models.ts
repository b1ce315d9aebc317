import type { Estimator } from '../contract.js';
import { cmIewma } from '../ewma/cm-iewma.js';
import { iewma } from '../ewma/iewma.js';
import { hypersphericalGarch } from '../hyperspherical/hyperspherical-garch.js';
import { goGarch } from '../rotated/go-garch.js';
import { oGarch } from '../rotated/o-garch.js';
import { auto } from './auto.js';

export const ensembleModels: Estimator[] = [iewma, cmIewma, oGarch, goGarch, hypersphericalGarch, auto];
