import type { ts } from "../../project/compiler.js";
import { Groups } from "../../project/groups.js";
import { type Blocker, outranking } from "../../reasons/reasons.js";

/** A function, a method, or a type that describes one. */
export type Signature = ts.SignatureDeclaration;

// Following each place by itself is quadratic, so beyond these the places of one reason are followed as one.
const MAX_NOTED = 200_000;
const MAX_PLACES = 10_000;

/** Which signatures must change together, since a value of one can be called through the other, and which must not change. */
export class SignatureGraph extends Groups<Signature> {
  readonly #pins = new Map<Signature, Blocker>();
  readonly #all = new Map<Signature, Blocker[]>();
  readonly #places = new Map<ts.Node, number>();
  #noted = 0;
  /** One pin is enough to keep a signature. To say what would release it, they must all be noted. */
  notesEveryPlace = false;

  pin(signature: Signature, blocker: Blocker): void {
    this.#pins.set(signature, outranking(this.#pins.get(signature), blocker) ?? blocker);
    if (!this.notesEveryPlace) return;
    const all = this.#all.get(signature) ?? [];
    this.#all.set(signature, all);
    all.push(blocker);
    this.#noted++;
  }

  pinOf(signature: Signature): Blocker | undefined {
    return this.#pins.get(signature);
  }

  pinsOf(signature: Signature): readonly Blocker[] {
    const first = this.#pins.get(signature);
    return this.#all.get(signature) ?? (first === undefined ? [] : [first]);
  }

  /** Where every place is noted, what has been pinned under one key need not be followed again. */
  keyOf({ reason, node }: Blocker): string {
    const isShared = reason === "public-api" || this.#noted > MAX_NOTED || this.#places.size > MAX_PLACES;
    if (!isShared && !this.#places.has(node)) this.#places.set(node, this.#places.size);
    return reason === "public-api" ? reason : `${reason} ${this.#places.get(node) ?? ""}`;
  }

  /** The same families, without some of their pins. */
  without(lifts: (blocker: Blocker) => boolean): SignatureGraph {
    const graph = new SignatureGraph();
    for (const signature of this.joined()) graph.join(this.representative(signature), signature);
    for (const signature of this.#pins.keys())
      for (const blocker of this.pinsOf(signature)) if (!lifts(blocker)) graph.pin(signature, blocker);
    return graph;
  }
}
