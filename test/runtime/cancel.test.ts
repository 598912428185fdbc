import { getEventListeners } from "node:events";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { checkCancelled, combineSignals, withCancel, withTimeout } from "../../templates/runtime/cancel.js";
import { retry } from "../../templates/runtime/cancel-retry.js";
import { err, ok } from "../../templates/runtime/result.js";

const never = () => new Promise(() => {});
const cancelled = (cause) => err(expect.objectContaining({ tag: "Cancelled", cause }));
let controller: AbortController;

beforeEach(() => {
  vi.useFakeTimers();
  controller = new AbortController();
});

afterEach(() => {
  const left = { timers: vi.getTimerCount(), listeners: getEventListeners(controller.signal, "abort").length };
  vi.useRealTimers();
  expect(left).toEqual({ timers: 0, listeners: 0 });
});

test("a task that ends in time gives its own outcome", async () => {
  expect(await withTimeout(async () => ok(1), 50, controller.signal)).toEqual(ok(1));
  expect(await withCancel(() => err("own"), controller.signal)).toEqual(err("own"));
  await expect(withTimeout(() => JSON.parse("{"), 50, controller.signal)).rejects.toThrow(SyntaxError);
});

test("a timeout fires the task's signal, and ignores the rejection that follows", async () => {
  const reasons = [];
  const task = (signal) =>
    new Promise((_, reject) => signal.addEventListener("abort", () => reject(reasons.push(signal.reason.name))));
  const pending = withTimeout(task, 50, controller.signal);
  await vi.advanceTimersByTimeAsync(50);
  expect(await pending).toMatchObject(err({ tag: "TimedOut", meta: { ms: 50 }, retryable: true }));
  expect(reasons).toEqual(["TimeoutError"]);
});

test.each([50, Number.POSITIVE_INFINITY])("cancelling is no timeout (%d ms)", async (ms) => {
  const pending = withTimeout(never, ms, controller.signal);
  await vi.advanceTimersByTimeAsync(10);
  controller.abort("bye");
  expect(await pending).toEqual(cancelled("bye"));
});

test("nothing starts once the signal has fired", async () => {
  const task = vi.fn(never);
  expect([checkCancelled(controller.signal), checkCancelled(undefined)]).toEqual([ok(), ok()]);
  controller.abort("early");
  const { signal } = controller;
  const all = await Promise.all([withCancel(task, signal), withTimeout(task, 5, signal), retry(task, { signal })]);
  expect(all).toEqual(Array(3).fill(cancelled("early")));
  expect(task).not.toHaveBeenCalled();
});

test("a combined signal takes the first reason, and lets go of the others", () => {
  const other = new AbortController();
  const { signal } = combineSignals(controller.signal, undefined, other.signal);
  other.abort("first");
  expect(signal.reason).toBe("first");
  expect(combineSignals(controller.signal, other.signal).signal.aborted).toBe(true);
  combineSignals(controller.signal).dispose();
});

async function timesOfTries(error, options) {
  const start = Date.now();
  const times = [];
  const pending = retry(() => times.push(Date.now() - start) && err(error), {
    jitter: false,
    signal: controller.signal,
    ...options,
  });
  await vi.runAllTimersAsync();
  expect(await pending).toEqual(err(error));
  return times;
}

test("retry backs off up to a limit, for retryable errors only", async () => {
  expect(await timesOfTries({ retryable: true }, { attempts: 5, maxDelayMs: 300 })).toEqual([0, 100, 300, 600, 900]);
  expect(await timesOfTries({ retryable: false })).toEqual([0]);
  expect(await timesOfTries(null)).toEqual([0]);
  expect(await timesOfTries("busy", { shouldRetry: (error) => error === "busy" })).toEqual([0, 100, 300]);
  expect((await timesOfTries({ retryable: true }, { jitter: true })).at(-1)).toBeLessThanOrEqual(300);
});

test("retry honours retryAfterMs, or gives up", async () => {
  expect(await timesOfTries({ retryable: true, meta: { retryAfterMs: 2000 } })).toEqual([0, 2000, 4000]);
  expect(await timesOfTries({ retryable: true, meta: { retryAfterMs: 60_000 } })).toEqual([0]);
});

test("retry ends at a success, or when cancelled during a wait", async () => {
  const task = (attempt) => (attempt < 2 ? err({ retryable: true }) : ok(attempt));
  const lucky = retry(task);
  await vi.runAllTimersAsync();
  expect(await lucky).toEqual(ok(2));
  const pending = retry(task, { jitter: false, signal: controller.signal });
  await vi.advanceTimersByTimeAsync(10);
  controller.abort("bye");
  expect(await pending).toEqual(cancelled("bye"));
});
