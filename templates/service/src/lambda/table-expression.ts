/** Builds an expression in which every name and value is a placeholder, so none can be a reserved word or inject one. */
export interface Placeholders {
  name(attribute: string): string;
  value(value: unknown): string;
  /** The part of a command that defines them. Call it last. */
  definitions(): {
    ExpressionAttributeNames?: Record<string, string>;
    ExpressionAttributeValues?: Record<string, unknown>;
  };
}

export function placeholders(): Placeholders {
  const names: [string, string][] = [];
  const values: [string, unknown][] = [];
  function add<T>(list: [string, T][], mark: string, item: T): string {
    const placeholder = `${mark}${list.length}`;
    list.push([placeholder, item]);
    return placeholder;
  }
  return {
    name: (attribute) => add(names, "#n", attribute),
    value: (value) => add(values, ":v", value),
    definitions: () => ({
      ...(names.length > 0 && { ExpressionAttributeNames: Object.fromEntries(names) }),
      ...(values.length > 0 && { ExpressionAttributeValues: Object.fromEntries(values) }),
    }),
  };
}

/** An update that sets each attribute, or removes it where the value is undefined. */
export function updateExpression(changes: readonly [string, unknown][], { name, value }: Placeholders): string {
  const set = changes.filter(([, next]) => next !== undefined).map(([key, next]) => `${name(key)} = ${value(next)}`);
  const remove = changes.filter(([, next]) => next === undefined).map(([key]) => name(key));
  return [set.length > 0 && `SET ${set.join(", ")}`, remove.length > 0 && `REMOVE ${remove.join(", ")}`]
    .filter(Boolean)
    .join(" ");
}

const OPERATORS: Record<string, string> = { eq: "=", lt: "<", lte: "<=", gt: ">", gte: ">=" };

export function sortExpression(attribute: string, condition: object, { name, value }: Placeholders): string {
  const [[kind, operand] = [], ...others] = Object.entries(condition);
  if (kind === undefined || others.length > 0) throw new TypeError("A sort key takes exactly one condition");
  if (kind === "between") return `${name(attribute)} BETWEEN ${value(operand[0])} AND ${value(operand[1])}`;
  if (kind === "beginsWith") return `begins_with(${name(attribute)}, ${value(operand)})`;
  return `${name(attribute)} ${OPERATORS[kind]} ${value(operand)}`;
}
