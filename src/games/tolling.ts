import { Graph } from '../math/network/graph.js';
import { ShortestPaths } from '../math/network/shortest-paths.js';
import { dot } from '../math/vector.js';
import { has, readNumber, readNumbers } from './fields.js';
import type { Game } from './game.js';
import { InputError } from './input-error.js';
import { LARGEST_NUMBER, MOST_UNTIMED_LINKS } from './limits.js';
import type { TollingProblem } from './problem.js';
import { Rails } from './rails.js';

export interface Roads extends Game {
  readonly graph: Graph;
}

export function tollingGame(problem: TollingProblem): Roads {
  const { links } = problem;
  const graph = new Graph(problem);
  checkRoutes(problem, graph);
  return {
    actionField: 'tolls',
    names: links.map((link) => link.name ?? `${link.from}→${link.to}`),
    graph,
    rails: new Rails(links.map((link) => ({ start: 0, low: 0, high: link.max ?? LARGEST_NUMBER }))),
    read(observation, action, round) {
      const response = readNumbers(observation, 'flows', links.length, 0);
      const times = has(observation, 'times')
        ? readNumbers(observation, 'times', links.length, 0)
        : undefined;
      if (!times && !problem.algorithm && links.length > MOST_UNTIMED_LINKS) {
        throw new InputError(`times is missing, and it is needed above ${MOST_UNTIMED_LINKS} links`);
      }
      const total =
        times && !has(observation, 'totalTime')
          ? dot(response, times)
          : readNumber(observation, 'totalTime', 0);
      return { round, action, response, payoff: -total, times };
    },
  };
}

function checkRoutes({ trips }: TollingProblem, graph: Graph): void {
  if (graph.origins.length === 0) throw new InputError('trips has no demand between two different nodes');
  const paths = new ShortestPaths(graph);
  const costs = new Float64Array(graph.heads.length);
  for (const { node, destinations } of graph.origins) {
    paths.search(node, costs);
    const lost = destinations.find((destination) => paths.distances[destination.node] === Infinity);
    if (!lost) continue;
    const { from, to } = trips[lost.trip];
    throw new InputError(`trips[${lost.trip}]: no route leads from node ${from} to node ${to}`);
  }
}
