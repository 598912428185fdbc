import type { ts } from "../../project/compiler.js";

export class Pairs<T = ts.Type> {
  readonly #pairs = new Map<T, Set<T>>();

  /** Returns whether the pair is new. */
  add(source: T, target: T): boolean {
    const sources = this.#pairs.get(target);
    if (sources !== undefined) return sources.size < sources.add(source).size;
    this.#pairs.set(target, new Set([source]));
    return true;
  }
}
