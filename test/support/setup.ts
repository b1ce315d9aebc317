import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.COVARIA_TEST_SEED ?? 20240229) });
