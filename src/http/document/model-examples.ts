import type { Illustration } from './model.js';

export const MODEL_ID = 'mdl_0mxvhm6aodf6a6f225526563d';

export const modelExamples: Record<string, Illustration> = {};
