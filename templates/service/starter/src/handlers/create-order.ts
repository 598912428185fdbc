import { randomUUID } from "node:crypto";
import * as z from "zod";
import { type ItemConflict, OrderTooLarge } from "../errors.generated.js";
import { httpHandler } from "../lambda/http.js";
import { idempotent } from "../lambda/idempotent.js";
import type { TableError } from "../lambda/table.js";
import { err, type Result } from "../result/index.js";
import { type OrdersItem, type OrdersTable, ordersTable } from "../tables/orders.js";

const MAX_QUANTITY = 1000;

/** A request that does not fit gets a 422, and never reaches the logic. */
const input = z.object({
  body: z.object({ sku: z.string().min(1).max(64), quantity: z.int().positive() }),
});

interface Dependencies {
  readonly orders: OrdersTable;
}

/** The logic knows nothing of HTTP or Lambda. Its type lists each way in which it is expected to fail. */
export async function createOrder(
  { body }: z.infer<typeof input>,
  { orders }: Dependencies,
  signal: AbortSignal,
): Promise<Result<OrdersItem, OrderTooLarge | ItemConflict | TableError>> {
  if (body.quantity > MAX_QUANTITY) return err(OrderTooLarge({ limit: MAX_QUANTITY }));
  return orders.create({ id: randomUUID(), ...body, createdAt: new Date().toISOString() }, { signal });
}

export const handler = httpHandler({
  input,
  dependencies: () => ({ orders: ordersTable }),
  // A client that repeats a request with the same Idempotency-Key header gets the same order.
  idempotent: idempotent(),
  run: createOrder,
  respond: (order) => ({ status: 201, headers: { location: `/orders/${order.id}` }, body: order }),
});
