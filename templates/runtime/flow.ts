import type { Err, ErrOf, OkOf, Result } from "./result.js";

// The optional value lets a named function follow an inline one, whose type TypeScript learns only in a second pass.
type Now = { readonly ok: true; readonly value?: unknown } | Err<unknown>;
type Later = Now | PromiseLike<Now>;
type Step<From, To> = (value: OkOf<Awaited<From>>) => To;
type Piped<Last, Earlier> = Result<OkOf<Awaited<Last>>, ErrOf<Awaited<Last | Earlier>>>;

/**
 * Hands each step the value of the one before, and stops at the first failure. For more than six steps, nest two.
 *
 *     pipe(parse(text), validate, save)
 */
export function pipe<A extends Now, B extends Now>(start: A, b: Step<A, B>): Piped<B, A>;
export function pipe<A extends Now, B extends Now, C extends Now>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
): Piped<C, A | B>;
export function pipe<A extends Now, B extends Now, C extends Now, D extends Now>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
): Piped<D, A | B | C>;
export function pipe<A extends Now, B extends Now, C extends Now, D extends Now, E extends Now>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
): Piped<E, A | B | C | D>;
export function pipe<A extends Now, B extends Now, C extends Now, D extends Now, E extends Now, F extends Now>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
  f: Step<E, F>,
): Piped<F, A | B | C | D | E>;
export function pipe<
  A extends Now,
  B extends Now,
  C extends Now,
  D extends Now,
  E extends Now,
  F extends Now,
  G extends Now,
>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
  f: Step<E, F>,
  g: Step<F, G>,
): Piped<G, A | B | C | D | E | F>;
export function pipe(start: Now, ...steps: ((value: never) => Now)[]): Now {
  let result = start;
  for (const step of steps) {
    if (result.ok === false) break;
    result = step(result.value as never);
  }
  return result;
}

/** `pipe` for steps of which any may be asynchronous. */
export function pipeAsync<A extends Later, B extends Later>(start: A, b: Step<A, B>): Promise<Piped<B, A>>;
export function pipeAsync<A extends Later, B extends Later, C extends Later>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
): Promise<Piped<C, A | B>>;
export function pipeAsync<A extends Later, B extends Later, C extends Later, D extends Later>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
): Promise<Piped<D, A | B | C>>;
export function pipeAsync<A extends Later, B extends Later, C extends Later, D extends Later, E extends Later>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
): Promise<Piped<E, A | B | C | D>>;
export function pipeAsync<
  A extends Later,
  B extends Later,
  C extends Later,
  D extends Later,
  E extends Later,
  F extends Later,
>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
  f: Step<E, F>,
): Promise<Piped<F, A | B | C | D | E>>;
export function pipeAsync<
  A extends Later,
  B extends Later,
  C extends Later,
  D extends Later,
  E extends Later,
  F extends Later,
  G extends Later,
>(
  start: A,
  b: Step<A, B>,
  c: Step<B, C>,
  d: Step<C, D>,
  e: Step<D, E>,
  f: Step<E, F>,
  g: Step<F, G>,
): Promise<Piped<G, A | B | C | D | E | F>>;
export async function pipeAsync(start: Later, ...steps: ((value: never) => Later)[]): Promise<Now> {
  let result = await start;
  for (const step of steps) {
    if (result.ok === false) break;
    result = await step(result.value as never);
  }
  return result;
}
