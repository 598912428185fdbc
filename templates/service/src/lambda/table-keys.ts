import { attempt } from "../result/index.js";
import type { KeyAttribute, KeySchema } from "./table-types.js";

export type Attributes = Record<string, unknown>;

const MAX_PARTITION_BYTES = 2048;
const MAX_SORT_BYTES = 1024;

/** Whether an item could have this value as a key. DynamoDB rejects a request for one that could not. */
export function isPossible(value: unknown, maxBytes = MAX_PARTITION_BYTES): boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  const size = typeof value === "string" || value instanceof Uint8Array ? Buffer.byteLength(value) : 0;
  return size > 0 && size <= maxBytes;
}

/** The key attributes of an item, or undefined if no item can have them. */
export function keyOf({ pk, sk }: KeySchema, item: Attributes): Attributes | undefined {
  if (!isPossible(item[pk.name]) || (sk && !isPossible(item[sk.name], MAX_SORT_BYTES))) return undefined;
  return { [pk.name]: item[pk.name], ...(sk && { [sk.name]: item[sk.name] }) };
}

export function attributesOf(...schemas: readonly KeySchema[]): KeyAttribute[] {
  return schemas.flatMap(({ pk, sk }) => (sk ? [pk, sk] : [pk]));
}

/** A cursor is the last key of a page. It is encoded, not encrypted. */
export function encodeCursor(attributes: readonly KeyAttribute[], key: Attributes): string {
  const values = attributes.map(({ name }) => key[name]);
  const plain = values.map((value) => (value instanceof Uint8Array ? Buffer.from(value).toString("base64") : value));
  return Buffer.from(JSON.stringify(plain)).toString("base64url");
}

export function decodeCursor(attributes: readonly KeyAttribute[], cursor: string): Attributes | undefined {
  const parsed = attempt((): unknown => JSON.parse(Buffer.from(cursor, "base64url").toString()));
  if (!parsed.ok || !Array.isArray(parsed.value) || parsed.value.length !== attributes.length) return undefined;
  const key: Attributes = {};
  for (const [index, { name, type }] of attributes.entries()) {
    const value = parsed.value[index];
    if (typeof value !== (type === "N" ? "number" : "string") || (type !== "B" && !isPossible(value))) return undefined;
    key[name] = type === "B" ? Buffer.from(value, "base64") : value;
  }
  return key;
}
