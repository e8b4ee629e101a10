import { type Vector, sum } from '../vector.js';

/** A link's travel time as a function of its flow. It never falls. */
export interface Latency {
  time(flow: number): number;
  slope(flow: number): number;
}

/** free + delay · (flow / capacity)^power. */
export class PowerLatency implements Latency {
  readonly free: number;
  readonly delay: number;
  readonly capacity: number;
  readonly power: number;

  constructor(shape: { free: number; delay: number; capacity: number; power: number }) {
    ({ free: this.free, delay: this.delay, capacity: this.capacity, power: this.power } = shape);
  }

  time(flow: number): number {
    return this.delay === 0 ? this.free : this.free + this.delay * (flow / this.capacity) ** this.power;
  }

  slope(flow: number): number {
    if (this.delay === 0 || this.power === 0) return 0;
    // Below power 1 the slope at no flow is infinite.
    const load = Math.max(flow / this.capacity, 1e-12);
    return (this.delay * this.power * load ** (this.power - 1)) / this.capacity;
  }
}

/** What one more driver adds to the total time. The equilibrium of these is the system optimum. */
export function marginalCost(latency: Latency): Latency {
  return {
    time: (flow) => latency.time(flow) + flow * latency.slope(flow),
    slope(flow) {
      const slope = latency.slope(flow);
      return 2 * slope + Math.max(0, (latency.slope(flow * 1.001) - slope) / 0.001);
    },
  };
}

export const totalTime = (latencies: readonly Latency[], flows: Vector): number =>
  sum(flows.map((flow, link) => flow * latencies[link].time(flow)));
