import { sum } from '../math/vector.js';
import { readNumbers } from './fields.js';
import { type Market, checkEntries } from './market.js';
import type { ContractProblem } from './problem.js';
import { Rails } from './rails.js';

/** §6's principal buys output: pricing with the sign turned, and the value in place of the cost. */
export function contractGame({ tasks }: ContractProblem): Market {
  checkEntries('tasks', tasks);
  return {
    actionField: 'rates',
    names: tasks.map((task) => task.name),
    side: -1,
    unitCosts: tasks.map((task) => task.value),
    rails: new Rails(
      tasks.map((task) => task.min),
      tasks.map((task) => task.max),
      tasks.map((task) => task.start),
    ),
    read(observation, action) {
      const response = readNumbers(observation, 'output', tasks.length);
      return {
        action,
        response,
        payoff: sum(response.map((made, i) => (tasks[i].value - action[i]) * made)),
      };
    },
  };
}
