import type { Illustration } from './model.js';

export const JOB_ID = 'job_0mxvhm6aodf6a6f225526563d';

export const jobExamples: Record<string, Illustration> = {};
