import { err, type Result } from "./result.js";

/** An expected failure as plain data. Unlike an Error, it costs no stack trace. */
export interface TaggedError<Tag extends string = string, Meta = unknown> {
  readonly tag: Tag;
  readonly message: string;
  readonly meta: Meta;
  /** Whether the same call may succeed later. */
  readonly retryable: boolean;
  readonly cause?: unknown;
}

export type NoMeta = Record<string, never>;

export interface ErrorDefinition<Meta> {
  /** The tag, if left out. */
  readonly message?: string | ((meta: Meta) => string);
  readonly retryable?: boolean;
}

export interface FactoryOptions {
  readonly cause?: unknown;
  /** Replaces the definition's message. */
  readonly message?: string;
}

/** Metadata can be left out when none of its fields is required. */
export type ErrorArguments<Meta> =
  Record<never, never> extends Meta ? [meta?: Meta, options?: FactoryOptions] : [meta: Meta, options?: FactoryOptions];

export interface ErrorFactory<E extends TaggedError> {
  (...args: ErrorArguments<E["meta"]>): E;
  readonly tag: E["tag"];
}

/**
 * Makes the factory of one kind of error.
 *
 *     const OutOfStock = defineError("OutOfStock", { message: (meta: { sku: string }) => `No ${meta.sku} left` });
 *     return err(OutOfStock({ sku }, { cause }));
 */
export function defineError<Tag extends string, Meta = NoMeta>(
  tag: Tag,
  definition?: ErrorDefinition<Meta>,
): ErrorFactory<TaggedError<Tag, Meta>>;
export function defineError(tag: string, definition: ErrorDefinition<unknown> = {}): ErrorFactory<TaggedError> {
  const { message: describe = tag, retryable = false } = definition;
  const create = (meta: unknown = {}, options?: FactoryOptions): TaggedError => {
    const message = options?.message ?? (typeof describe === "string" ? describe : describe(meta));
    const cause = options?.cause;
    return cause === undefined ? { tag, message, meta, retryable } : { tag, message, meta, retryable, cause };
  };
  return Object.assign(create, { tag });
}

export function isTaggedError(value: unknown): value is TaggedError {
  if (typeof value !== "object" || value === null) return false;
  const { tag, message, retryable } = value as Partial<TaggedError>;
  return typeof tag === "string" && typeof message === "string" && typeof retryable === "boolean" && "meta" in value;
}

/** The tags in a union of errors, or any string where the error's type is not known. */
export type TagOf<E> = unknown extends E ? string : E extends { readonly tag: infer Tag } ? Tag & string : never;

/** Narrows an error to the members of its union that have one of the tags. */
export function isTag<E, Tag extends TagOf<E>>(error: E, ...tags: Tag[]): error is E & { readonly tag: Tag } {
  return tags.some((tag) => (error as { readonly tag?: unknown } | undefined)?.tag === tag);
}

/** A base class may have several tags, so this is not quite `Extract`. */
type WithTag<E, Tag> = E extends { readonly tag: infer Own } ? (Tag extends Own ? E : never) : never;

export type TagHandlers<E extends { readonly tag: string }> = {
  readonly [Tag in E["tag"]]: (error: WithTag<E, Tag>) => unknown;
};

/** Calls the handler of the error's tag. Every tag needs one, so a new tag stops the call from compiling. */
export function matchTag<E extends { readonly tag: string }, H extends TagHandlers<E>>(
  error: E,
  handlers: H,
): ReturnType<H[E["tag"]]>;
export function matchTag(error: TaggedError, handlers: Record<string, (error: never) => unknown>): unknown {
  const handler = Object.keys(handlers).indexOf(error.tag) === -1 ? undefined : handlers[error.tag];
  if (handler === undefined) throw new TypeError(`No handler for the error tag ${String(error.tag)}`);
  return handler(error as never);
}

/** Replaces a failure with one that means more to the caller. The first becomes the cause of the second. */
export function wrap<T, E extends TaggedError>(result: Result<T, unknown>, error: E): Result<T, E> {
  return result.ok === true ? result : err({ ...error, cause: result.error });
}

/** Gives a native Error, named after the tag, for code that needs one. An Error is returned as it is. */
export function toError(error: unknown): Error {
  if (error instanceof Error) return error;
  const { tag, message, ...fields } = Object(error) as Partial<TaggedError>;
  if (typeof tag !== "string") {
    const text = typeof message === "string" ? message : Object(error) === error ? "Unknown error" : String(error);
    return Object.assign(new Error(text), { cause: error });
  }
  return Object.assign(new Error(message ?? tag), fields, { name: tag, tag });
}
