import { Graph } from '../math/network/graph.js';
import { ShortestPaths } from '../math/network/shortest-paths.js';
import { dot, filled } from '../math/vector.js';
import { has, readNumber, readNumbers } from './fields.js';
import type { Game } from './game.js';
import { InputError } from './input-error.js';
import { LARGEST_NUMBER } from './limits.js';
import type { TollingProblem } from './problem.js';
import { Rails } from './rails.js';

export interface Roads extends Game {
  readonly graph: Graph;
}

export function tollingGame(problem: TollingProblem): Roads {
  const { links } = problem;
  const graph = new Graph(problem);
  checkRoutes(problem, graph);
  const none = filled(links.length, 0);
  return {
    actionField: 'tolls',
    names: links.map((link) => link.name ?? `${link.from}→${link.to}`),
    graph,
    rails: new Rails(
      none,
      links.map((link) => link.max ?? LARGEST_NUMBER),
      none,
    ),
    read(observation, action) {
      const response = readNumbers(observation, 'flows', links.length, 0);
      const times =
        has(observation, 'times') || !problem.algorithm
          ? readNumbers(observation, 'times', links.length, 0)
          : undefined;
      const total =
        times && !has(observation, 'totalTime')
          ? dot(response, times)
          : readNumber(observation, 'totalTime', 0);
      return { action, response, payoff: -total, times };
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
