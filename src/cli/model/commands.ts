import type { Command } from 'commander';
import { addEvents } from './events-command.js';
import { addConditional, addForecast, addPath, addSimulate } from './forecast-command.js';
import { addPortfolio } from './portfolio-command.js';
import { addPosterior } from './posterior-command.js';
import { addRisk } from './risk-command.js';
import { addUpdate, addUpkeep } from './update-command.js';

export function addModelCommands(program: Command): void {
  for (const add of [
    addUpdate,
    addRisk,
    addPortfolio,
    addPosterior,
    addForecast,
    addConditional,
    addPath,
    addSimulate,
    addEvents,
    addUpkeep,
  ])
    add(program);
}
