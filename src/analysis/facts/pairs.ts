import type { ts } from "../../project/compiler.js";

export class Pairs<T = ts.Type> {
  readonly #pairs = new Map<T, Set<T>>();

  /** Returns whether the pair is new. */
  add(source: T, target: T): boolean {
    const sources = this.#pairs.get(target) ?? new Set();
    if (sources.has(source)) return false;
    this.#pairs.set(target, sources.add(source));
    return true;
  }
}
