import type { ts } from "../../project/compiler.js";
import { type Blocker, outranking } from "../reasons.js";

/** A function, a method, or a type that describes one. */
export type Signature = ts.SignatureDeclaration;

/** Which signatures must change together, and which must not change at all. */
export class SignatureGraph {
  readonly #parents = new Map<Signature, Signature>();
  readonly #pins = new Map<Signature, Blocker>();

  /** Records that a value of one signature can be called through the other. */
  join(a: Signature, b: Signature): void {
    const [first, second] = [this.representative(a), this.representative(b)];
    if (first !== second) this.#parents.set(second, first);
  }

  /** Every signature that has been joined to another. */
  joined(): Signature[] {
    return [...this.#parents].flat();
  }

  representative(signature: Signature): Signature {
    let root = signature;
    for (let next = this.#parents.get(root); next !== undefined; next = this.#parents.get(root)) root = next;
    for (let node = signature; node !== root; ) {
      const next = this.#parents.get(node) ?? root;
      this.#parents.set(node, root);
      node = next;
    }
    return root;
  }

  pin(signature: Signature, blocker: Blocker): void {
    this.#pins.set(signature, outranking(this.#pins.get(signature), blocker) ?? blocker);
  }

  pinOf(signature: Signature): Blocker | undefined {
    return this.#pins.get(signature);
  }
}
