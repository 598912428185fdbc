/** Disjoint sets: each member starts alone, and groups only ever merge. */
export class Groups<T> {
  readonly #parents = new Map<T, T>();

  /** Returns whether they were apart. */
  join(a: T, b: T): boolean {
    const [first, second] = [this.representative(a), this.representative(b)];
    if (first !== second) this.#parents.set(second, first);
    return first !== second;
  }

  /** Every member that has been joined to another. */
  joined(): T[] {
    return [...this.#parents].flat();
  }

  representative(member: T): T {
    let root = member;
    for (let next = this.#parents.get(root); next !== undefined; next = this.#parents.get(root)) root = next;
    for (let node = member; node !== root; ) {
      const next = this.#parents.get(node) ?? root;
      this.#parents.set(node, root);
      node = next;
    }
    return root;
  }
}
