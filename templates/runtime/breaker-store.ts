export type CircuitState = "CLOSED" | "OPEN" | "HALF-OPEN";

/** What every instance knows about one circuit. Times are in epoch milliseconds. */
export interface Circuit {
  readonly circuitState: CircuitState;
  readonly failureCount: number;
  /** When the latest of those failures happened. */
  readonly failureTimes: readonly number[];
  readonly lastFailureTime: number;
  /** Probes that have succeeded in a row. */
  readonly successCount: number;
  /** When the next probe may start. While one runs, this is when it loses its turn. */
  readonly nextAttempt: number;
  /** Probes that have failed since the circuit opened. Each doubles the wait. */
  readonly consecutiveOpens: number;
  readonly stateTimestamp: number;
}

/** A circuit of which nothing is stored. */
export const CLOSED_CIRCUIT: Circuit = {
  circuitState: "CLOSED",
  failureCount: 0,
  failureTimes: [],
  lastFailureTime: 0,
  successCount: 0,
  nextAttempt: 0,
  consecutiveOpens: 0,
  stateTimestamp: 0,
};

export interface CircuitUpdate {
  /** The values that the stored circuit must still have. */
  readonly when: Partial<Omit<Circuit, "failureTimes">>;
  readonly set: Partial<Circuit>;
}

/** Where circuits are kept. Each method is one atomic step, and rejects when the store cannot be reached. */
export interface BreakerStore {
  read(id: string): Promise<Circuit>;
  /** Adds a failure to `failureCount`, `failureTimes` and `lastFailureTime`. Gives the circuit as it was before. */
  addFailure(id: string, time: number): Promise<Circuit>;
  /** Gives the circuit after the update, or undefined if `when` did not hold and nothing was written. */
  update(id: string, update: CircuitUpdate): Promise<Circuit | undefined>;
}

/** The circuit that `addFailure` leaves behind. */
export function circuitWithFailure(circuit: Circuit, time: number): Circuit {
  return {
    ...circuit,
    failureCount: circuit.failureCount + 1,
    failureTimes: [...circuit.failureTimes, time],
    lastFailureTime: time,
    stateTimestamp: time,
  };
}

/** Keeps circuits in this process: for tests, or where instances need not share what they learn. */
export function memoryBreakerStore(): BreakerStore {
  const circuits = new Map<string, Circuit>();
  const current = (id: string): Circuit => circuits.get(id) ?? CLOSED_CIRCUIT;
  return {
    async read(id) {
      return current(id);
    },
    async addFailure(id, time) {
      const before = current(id);
      circuits.set(id, circuitWithFailure(before, time));
      return before;
    },
    async update(id, { when, set }) {
      const stored: Record<string, unknown> = { ...current(id) };
      if (Object.entries(when).some(([name, value]) => stored[name] !== value)) return undefined;
      circuits.set(id, { ...current(id), ...set });
      return current(id);
    },
  };
}
