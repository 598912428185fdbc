import { isDeepStrictEqual } from "node:util";
import { valueAt } from "./nodes.js";

interface TableProperties {
  readonly KeySchema?: readonly { readonly AttributeName?: unknown }[];
  readonly AttributeDefinitions?: readonly { readonly AttributeName?: unknown; readonly AttributeType?: unknown }[];
  readonly GlobalSecondaryIndexes?: readonly (TableProperties & { readonly IndexName?: unknown })[];
  readonly FifoQueue?: unknown;
}

const MAX_RESOURCES = 500;

/** What deploying the change from one template to the other would do to stored data. */
export function hazardsOf(before: unknown, after: unknown): { hazards: string[]; warnings: string[] } {
  const found = { hazards: [] as string[], warnings: [] as string[] };
  for (const [id, resource] of Object.entries(Object(valueAt(before, ["Resources"])))) {
    const { Type, Properties, UpdateReplacePolicy, DeletionPolicy } = Object(resource);
    const was: TableProperties = Object(Properties);
    const next = valueAt(after, ["Resources", id]);
    const now: TableProperties = Object(Object(next).Properties);
    const fate = (policy: unknown): string =>
      policy === "Retain"
        ? "The old table and its items are retained, outside the stack."
        : "The old table and its items are deleted.";

    if (Type === "AWS::SQS::Queue" && next !== undefined && Boolean(was.FifoQueue) !== Boolean(now.FifoQueue)) {
      found.hazards.push(`Deploying this will REPLACE the queue ${id}, and lose its messages.`);
    }
    if (Type !== "AWS::DynamoDB::Table") continue;
    if (next === undefined) {
      found.hazards.push(`Deploying this will REMOVE the table ${id} from the stack. ${fate(DeletionPolicy)}`);
    } else if (keysOf(was, was) !== keysOf(now, now)) {
      const change = `its key changes from ${keysOf(was, was)} to ${keysOf(now, now)}`;
      found.hazards.push(
        `Deploying this will REPLACE the table ${id} with an empty one: ${change}. ${fate(UpdateReplacePolicy)}`,
      );
    } else {
      found.warnings.push(...indexWarnings(id, was, now));
    }
  }
  return found;
}

function listOf<T>(value: readonly T[] | undefined): readonly T[] {
  return Array.isArray(value) ? value.map(Object) : [];
}

function keysOf({ KeySchema }: TableProperties, { AttributeDefinitions }: TableProperties): string {
  const typeOf = (name: unknown): unknown =>
    listOf(AttributeDefinitions).find(({ AttributeName }) => isDeepStrictEqual(AttributeName, name))?.AttributeType;
  return listOf(KeySchema)
    .map(({ AttributeName }) => `${AttributeName}:${typeOf(AttributeName)}`)
    .join(", ");
}

function indexWarnings(id: string, was: TableProperties, now: TableProperties): string[] {
  const indexes = (table: TableProperties) =>
    new Map(listOf(table.GlobalSecondaryIndexes).map((index) => [index.IndexName, keysOf(index, table)]));
  const [old, next] = [indexes(was), indexes(now)];
  const changed = [...next].filter(([name, keys]) => old.has(name) && old.get(name) !== keys);
  const addedOrRemoved = [...old.keys(), ...next.keys()].filter((name) => old.has(name) !== next.has(name));
  return [
    ...changed.map(
      ([name]) => `CloudFormation cannot change the keys of the index ${name} on a deployed ${id}. Give it a new name.`,
    ),
    ...(addedOrRemoved.length > 1
      ? [`CloudFormation adds or removes only one index of a deployed ${id} in each deployment.`]
      : []),
  ];
}

/** SAM makes a role for each function, a permission or a mapping for each event, and a rule for some. */
export function sizeProblem(template: unknown): string | undefined {
  let count = 0;
  for (const resource of Object.values(Object(valueAt(template, ["Resources"])))) {
    const { Type, Properties } = Object(resource);
    count += { "AWS::Serverless::Api": 3, "AWS::Serverless::HttpApi": 2 }[String(Type)] ?? 1;
    if (Type !== "AWS::Serverless::Function") continue;
    const { Role, Events, EventInvokeConfig, FunctionUrlConfig } = Object(Properties);
    count += [!Role, EventInvokeConfig, FunctionUrlConfig].filter(Boolean).length;
    for (const event of Object.values(Object(Events)))
      count += /^(Schedule|EventBridgeRule)/.test(Object(event).Type) ? 2 : 1;
  }
  return count > MAX_RESOURCES
    ? `The stack would have about ${count} resources, and CloudFormation allows ${MAX_RESOURCES}.`
    : undefined;
}
