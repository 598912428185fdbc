import * as z from "zod";
import { table } from "../lambda/table.js";
import { definitions } from "../tables.generated.js";

/** Add your attributes here. One that is not listed is neither written nor read. */
export const ordersItem = z.object({
  id: z.string().min(1),
  sku: z.string(),
  quantity: z.int(),
  createdAt: z.iso.datetime(),
});

export type OrdersItem = z.infer<typeof ordersItem>;

export const ordersTable = table(definitions.orders, ordersItem);

export type OrdersTable = typeof ordersTable;
