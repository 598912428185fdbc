// The package that every program imports. The migration sees only its types.

export const LIBRARY_TYPES = `
export interface Entry { a: number; b?: number; list: number[]; add(n: number): number }
export declare class LibraryError extends Error { readonly point: number }
export declare const failing: ReadonlySet<number>;
export declare function log(value: unknown): number;
export declare function pair(...values: unknown[]): number;
export declare function tag(texts: TemplateStringsArray, ...values: number[]): number;
export declare function risky(point: number): number;
export declare function wait(point: number, steps: number): Promise<number>;
export declare function lookup(n: number): number | undefined;
export declare function fresh(n: number): Entry;
export declare function find(n: number): Entry | undefined;
export declare function rounds(loop: number): boolean;
export declare function later(action: () => void): void;
export declare function transaction(action: (n: number, index: number) => number): number;
export declare function transactionAsync(action: (n: number) => Promise<number>): Promise<number>;
`;

export const LIBRARY_NAMES = [...LIBRARY_TYPES.matchAll(/^export (?:declare )?\w+ (\w+)/gm)].map(([, name]) => name);

class LibraryError extends Error {
  constructor(point) {
    super("library");
    this.point = point;
  }
}

/** `world` records effects, says which failure points are on, and schedules steps. */
export function createLibrary(world) {
  const log = (value) => world.record("log", value);
  const failure = (point) => {
    const error = new LibraryError(point);
    world.record("library throws", error);
    return error;
  };
  const rollBack = (error) => {
    world.record("rollback", error);
    throw error;
  };
  const fresh = (n) => ({ a: log(n), list: [3, 4], add });
  function add(n) {
    this.a += log(n);
    return this.a;
  }
  const laps = new Map();
  return {
    LibraryError,
    failing: { has: world.fails },
    log,
    fresh,
    pair: (...values) => log(values),
    tag: (texts, ...values) => log([texts, values]),
    lookup: (n) => [undefined, 0, 2, undefined, 3][(log(n) + n) % 5],
    find: (n) => (log(n) % 2 ? undefined : fresh(n)),
    later: world.atEnd,
    rounds: (loop) => laps.set(loop, (laps.get(loop) ?? 0) + 1).get(loop) % 3 !== 0,
    risky(point) {
      if (world.fails(point)) throw failure(point);
      return point % 4;
    },
    wait(point, steps) {
      world.record("wait", point);
      return new Promise((resolve, reject) => {
        world.schedule(steps, () => (world.fails(point) ? reject(failure(point)) : resolve(point % 4)));
      });
    },
    transaction(action) {
      try {
        return world.record("commit", action(1, 0));
      } catch (error) {
        return rollBack(error);
      }
    },
    transactionAsync: (action) => action(1).then((value) => world.record("commit", value), rollBack),
  };
}
