// A typed repository for a DynamoDB table, whose methods return Results.
import {
  DeleteCommand,
  DynamoDBDocumentClient,
  GetCommand,
  PutCommand,
  QueryCommand,
  UpdateCommand,
} from "@aws-sdk/lib-dynamodb";
import type { z } from "zod";
import { InvalidCursor, ItemConflict, ItemNotFound } from "../errors.generated.js";
import { err, ok } from "../result/index.js";
import { database } from "./database.js";
import { requiredVariable } from "./environment.js";
import { callTable } from "./table-errors.js";
import { type Placeholders, placeholders, sortExpression, updateExpression } from "./table-expression.js";
import { type Attributes, attributesOf, decodeCursor, encodeCursor, isPossible, keyOf } from "./table-keys.js";
import type { CallOptions, KeyOf, Paging, Table, TableDefinition, WriteOptions } from "./table-types.js";

export type { ReadAccess, TableError } from "./table-types.js";

/** For the calls that a repository does not offer, such as transactions. */
export const documents = DynamoDBDocumentClient.from(database, { marshallOptions: { removeUndefinedValues: true } });

interface AnyQuery extends Paging {
  readonly index?: string;
  readonly partition: unknown;
  readonly sort?: object;
}

/** Items are checked against the schema on their way in and out. One that does not fit is a defect. */
export function table<D extends TableDefinition, Schema extends z.ZodObject & z.ZodType<KeyOf<D>>>(
  definition: D,
  schema: Schema,
): Table<D, z.output<Schema>>;
export function table(definition: TableDefinition, schema: z.ZodObject): object {
  const { name, pk, ttl } = definition;
  const target = () => ({ TableName: requiredVariable(definition.variable) });
  const abortOn = ({ signal }: CallOptions) => (signal ? { abortSignal: signal } : {});
  const notFound = () => err(ItemNotFound({ table: name }));
  const conflict = () => err(ItemConflict({ table: name }));

  // DynamoDB keeps an expired item for up to a few days.
  function isLive(item: Attributes): boolean {
    const expiry = ttl === undefined ? undefined : item[ttl];
    return typeof expiry !== "number" || expiry > Date.now() / 1000;
  }

  function liveCondition(slots: Placeholders, expected: Attributes = {}): string {
    const unexpired = ttl === undefined ? [] : [`NOT ${slots.name(ttl)} <= ${slots.value(Date.now() / 1000)}`];
    const equal = Object.entries(expected).map(([key, value]) =>
      value === undefined ? `attribute_not_exists(${slots.name(key)})` : `${slots.name(key)} = ${slots.value(value)}`,
    );
    return [`attribute_exists(${slots.name(pk.name)})`, ...unexpired, ...equal].join(" AND ");
  }

  async function get(given: Attributes, options: CallOptions = {}) {
    const Key = keyOf(definition, given);
    if (Key === undefined) return notFound();
    const command = new GetCommand({ ...target(), Key, ConsistentRead: true });
    const answer = await callTable(name, () => documents.send(command, abortOn(options)));
    if (!answer.ok) return answer;
    const item = answer.value?.Item;
    return item !== undefined && isLive(item) ? ok(schema.parse(item)) : notFound();
  }

  async function write(given: Attributes, condition: object, options: CallOptions = {}) {
    const item = schema.parse(given);
    const command = new PutCommand({ ...target(), Item: item, ...condition });
    const answer = await callTable(name, () => documents.send(command, abortOn(options)));
    if (!answer.ok) return answer;
    return answer.value === undefined ? conflict() : ok(item);
  }

  function create(item: Attributes, options?: CallOptions) {
    const slots = placeholders();
    return write(item, { ConditionExpression: `NOT (${liveCondition(slots)})`, ...slots.definitions() }, options);
  }

  /** DynamoDB does not say which part of a condition failed. */
  async function explainRefusal(key: Attributes, options: WriteOptions<Attributes>) {
    if (options.expect === undefined) return notFound();
    const current = await get(key, options);
    return current.ok ? conflict() : current;
  }

  async function update(given: Attributes, changes: Attributes, options: WriteOptions<Attributes> = {}) {
    const Key = keyOf(definition, given);
    if (Key === undefined) return notFound();
    const checked = Object.entries(changes)
      .filter(([key]) => Object.hasOwn(schema.shape, key) && !Object.hasOwn(Key, key))
      .map(([key, value]): [string, unknown] => [key, schema.shape[key].parse(value)]);
    const slots = placeholders();
    const command = new UpdateCommand({
      ...target(),
      Key,
      UpdateExpression: updateExpression(checked, slots) || undefined,
      ConditionExpression: liveCondition(slots, options.expect),
      ReturnValues: "ALL_NEW",
      ...slots.definitions(),
    });
    const answer = await callTable(name, () => documents.send(command, abortOn(options)));
    if (!answer.ok) return answer;
    return answer.value === undefined ? explainRefusal(Key, options) : ok(schema.parse(answer.value.Attributes));
  }

  async function remove(given: Attributes, options: WriteOptions<Attributes> = {}) {
    const Key = keyOf(definition, given);
    if (Key === undefined) return notFound();
    const slots = placeholders();
    const command = new DeleteCommand({
      ...target(),
      Key,
      ConditionExpression: liveCondition(slots, options.expect),
      ReturnValues: "ALL_OLD",
      ...slots.definitions(),
    });
    const answer = await callTable(name, () => documents.send(command, abortOn(options)));
    if (!answer.ok) return answer;
    return answer.value === undefined ? explainRefusal(Key, options) : ok(schema.parse(answer.value.Attributes));
  }

  async function query({ index, partition, sort, descending, limit, cursor }: AnyQuery, options: CallOptions = {}) {
    if (!isPossible(partition)) return ok({ items: [] });
    const keys = (index === undefined ? undefined : definition.indexes?.[index]) ?? definition;
    const attributes = keys === definition ? attributesOf(keys) : attributesOf(keys, definition);
    const start = cursor === undefined ? undefined : decodeCursor(attributes, cursor);
    if (cursor !== undefined && start === undefined) return err(InvalidCursor());

    const slots = placeholders();
    const conditions = [`${slots.name(keys.pk.name)} = ${slots.value(partition)}`];
    if (sort && keys.sk) conditions.push(sortExpression(keys.sk.name, sort, slots));
    const command = new QueryCommand({
      ...target(),
      IndexName: index,
      KeyConditionExpression: conditions.join(" AND "),
      ScanIndexForward: !descending,
      Limit: limit,
      ExclusiveStartKey: start,
      ...slots.definitions(),
    });
    // DynamoDB rejects a cursor that comes from another query.
    const refusal = start === undefined ? undefined : "ValidationException";
    const answer = await callTable(name, () => documents.send(command, abortOn(options)), refusal);
    if (!answer.ok) return answer;
    if (answer.value === undefined) return err(InvalidCursor());
    const { Items = [], LastEvaluatedKey: last } = answer.value;
    const items = Items.filter(isLive).map((item) => schema.parse(item));
    return ok(last === undefined ? { items } : { items, cursor: encodeCursor(attributes, last) });
  }

  const put = (item: Attributes, options?: CallOptions) => write(item, {}, options);
  return { get, query, put, create, update, delete: remove };
}
