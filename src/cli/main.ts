#!/usr/bin/env node
import { Command } from 'commander';
import { StartupError } from '../service/settings.js';
import { addServiceCommands } from './service-commands.js';

const program = new Command('covaria').description('Estimates and forecasts the covariance of asset returns.');
addServiceCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof StartupError ? error.message : error);
  process.exit(1);
}
