import type { Illustration } from './model.js';

export const DATASET_ID = 'ds_0mxvhm6aodf6a6f225526563d';

export const datasetExamples: Record<string, Illustration> = {};
