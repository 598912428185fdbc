import { expect, test } from "vitest";
import { httpEvent, lambdaContext } from "../../dev/testing.js";
import { ordersTable } from "../tables/orders.js";
import { handler } from "./get-order.js";

test("answers 200 with the order", async () => {
  const order = { id: "42", sku: "A1", quantity: 2, createdAt: "2026-01-01T12:00:00.000Z" };
  expect(await ordersTable.put(order)).toMatchObject({ ok: true });

  const response = await handler(httpEvent("GET /orders/42"), lambdaContext());
  expect(response.statusCode).toBe(200);
  expect(JSON.parse(response.body)).toEqual(order);
});

test("answers 404 with a problem when there is no such order", async () => {
  const response = await handler(httpEvent("GET /orders/none"), lambdaContext());
  expect(response.statusCode).toBe(404);
  expect(response.headers["content-type"]).toBe("application/problem+json");
  expect(JSON.parse(response.body)).toMatchObject({ tag: "OrderNotFound", meta: { id: "none" } });
});
