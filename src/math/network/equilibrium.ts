import { type Vector, filled } from '../vector.js';
import type { Graph } from './graph.js';
import type { Latency } from './latency.js';
import { ShortestPaths } from './shortest-paths.js';

export interface Route {
  readonly links: readonly number[];
  flow: number;
}

export interface Assignment {
  readonly flows: Vector;
  /** The share of all cost that drivers would save if each took the cheapest route. */
  readonly relativeGap: number;
}

const MOST_SWEEPS = 500;
const MOST_PASSES = 60;

/**
 * Wardrop equilibrium by path equilibration. A sweep adds each trip's cheapest route, then passes over
 * the known routes moving flow to the cheapest by Newton steps. Routes are kept, so a solve starts from
 * the last one's answer.
 */
export class EquilibriumSolver {
  /** The routes in use, for each trip. */
  readonly byTrip: readonly Route[][];
  /** The same lists, by origin and then destination. */
  private readonly routes: readonly Route[][][];
  private readonly paths: ShortestPaths;
  private readonly flows: Float64Array;
  private readonly costs: Float64Array;
  private readonly slopes: Float64Array;
  private readonly marks: Int8Array;
  private latencies: readonly Latency[] = [];
  private tolls: Vector = [];

  constructor(private readonly graph: Graph) {
    const size = graph.heads.length;
    this.routes = graph.origins.map((origin) => origin.destinations.map(() => []));
    this.byTrip = this.routes.flat();
    this.paths = new ShortestPaths(graph);
    this.flows = new Float64Array(size);
    this.costs = new Float64Array(size);
    this.slopes = new Float64Array(size);
    this.marks = new Int8Array(size);
  }

  solve(
    latencies: readonly Latency[],
    tolls: Vector = filled(latencies.length, 0),
    wantedGap = 1e-10,
  ): Assignment {
    this.latencies = latencies;
    this.tolls = tolls;
    this.recount();
    if (this.routes[0]?.[0].length === 0) this.load();
    for (let sweep = 0; ; sweep++) {
      const { excess, total } = this.addCheapestRoutes();
      if (!(excess > wantedGap * total) || sweep === MOST_SWEEPS) {
        return { flows: Array.from(this.flows), relativeGap: total > 0 ? excess / total : 0 };
      }
      const choices = this.byTrip.filter((routes) => routes.length > 1);
      for (let pass = 0; pass < MOST_PASSES; pass++) {
        let left = 0;
        for (const routes of choices) left += this.equalise(routes);
        if (left < 0.02 * excess) break;
      }
      this.recount();
    }
  }

  /** Sums link flows afresh, so that rounding does not build up. */
  private recount(): void {
    this.flows.fill(0);
    for (const routes of this.byTrip)
      for (const { links, flow } of routes) for (const link of links) this.flows[link] += flow;
    for (let link = 0; link < this.flows.length; link++) this.add(link, 0);
  }

  private add(link: number, flow: number): void {
    const total = (this.flows[link] = Math.max(0, this.flows[link] + flow));
    this.costs[link] = this.latencies[link].time(total) + this.tolls[link];
    this.slopes[link] = this.latencies[link].slope(total);
  }

  private load(): void {
    this.graph.origins.forEach(({ node, destinations }, origin) => {
      this.paths.search(node, this.costs);
      destinations.forEach((destination, k) => {
        const links = this.paths.routeTo(destination.node);
        this.routes[origin][k].push({ links, flow: destination.demand });
        for (const link of links) this.add(link, destination.demand);
      });
    });
  }

  private costOf(links: readonly number[]): number {
    let cost = 0;
    for (const link of links) cost += this.costs[link];
    return cost;
  }

  private addCheapestRoutes(): { excess: number; total: number } {
    let excess = 0;
    let total = 0;
    this.graph.origins.forEach(({ node, destinations }, origin) => {
      this.paths.search(node, this.costs);
      destinations.forEach((destination, k) => {
        const routes = this.routes[origin][k];
        for (let r = routes.length - 1; r >= 0; r--) if (!(routes[r].flow > 0)) routes.splice(r, 1);
        const shortest = this.paths.distances[destination.node];
        let known = Infinity;
        for (const { links, flow } of routes) {
          const cost = this.costOf(links);
          known = Math.min(known, cost);
          excess += flow * (cost - shortest);
          total += flow * cost;
        }
        if (shortest < known * (1 - 1e-14))
          routes.push({ links: this.paths.routeTo(destination.node), flow: 0 });
      });
    });
    return { excess, total };
  }

  /** Moves one trip's flow towards its cheapest route. Returns the excess cost that it found. */
  private equalise(routes: readonly Route[]): number {
    let cheapest = routes[0];
    let lowest = Infinity;
    for (const route of routes) {
      const cost = this.costOf(route.links);
      if (cost < lowest) [cheapest, lowest] = [route, cost];
    }
    let excess = 0;
    for (const route of routes)
      if (route !== cheapest && route.flow > 0) excess += this.shift(route, cheapest);
    return excess;
  }

  private shift(from: Route, to: Route): number {
    const relieved = this.linksOnlyIn(from, to);
    const loaded = this.linksOnlyIn(to, from);
    const saving = (): number => this.costOf(relieved) - this.costOf(loaded);
    const move = (flow: number): void => {
      for (const link of relieved) this.add(link, -flow);
      for (const link of loaded) this.add(link, flow);
    };

    const before = saving();
    if (!(before > 0)) return 0;
    let slope = 0;
    for (const link of relieved) slope += this.slopes[link];
    for (const link of loaded) slope += this.slopes[link];
    let moved = slope > 0 ? Math.min(from.flow, before / slope) : from.flow;
    move(moved);
    // Newton overshoots where a link is flat now and steep further on.
    for (let halvings = 0; halvings < 40 && !(saving() > -0.5 * before); halvings++) move(-(moved /= 2));
    const excess = before * from.flow;
    from.flow -= moved;
    to.flow += moved;
    return excess;
  }

  private linksOnlyIn(route: Route, other: Route): number[] {
    const { marks } = this;
    const links: number[] = [];
    for (const link of other.links) marks[link] = 1;
    for (const link of route.links) if (marks[link] === 0) links.push(link);
    for (const link of other.links) marks[link] = 0;
    return links;
  }
}
