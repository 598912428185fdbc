import { getHeapStatistics } from "node:v8";
import { Worker } from "node:worker_threads";
import { fail, type Outcome } from "../outcome.js";
import type { Jobs, Message } from "./jobs.js";
import { startProgress } from "./progress.js";

// The type checker makes garbage so fast that Node's young generation is collected every few milliseconds. Only a new
// thread can be given a larger one. The limit on the rest of the heap stays Node's own.
const YOUNG_GENERATION_MB = 384;

type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>> | Outcome<never>;

/** Runs a command's work in a thread of its own, showing its progress. */
export async function inWorker<Name extends keyof Jobs>(
  name: Name,
  options: Parameters<Jobs[Name]>[0],
): Promise<ResultOf<Name>> {
  const progress = startProgress();
  const worker = new Worker(new URL("./jobs.js", import.meta.url), {
    workerData: { name, options },
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
  try {
    return await new Promise<ResultOf<Name>>((resolve, reject) => {
      worker.on("message", (message: Message<ResultOf<Name>>) =>
        "step" in message ? progress.show(message.step) : resolve(message.result),
      );
      worker.on("error", (error: NodeJS.ErrnoException) =>
        error.code === "ERR_WORKER_OUT_OF_MEMORY" ? resolve(outOfMemory()) : reject(error),
      );
      worker.on("exit", (code) => reject(new Error(`the worker thread ended with code ${code} and no result`)));
    });
  } finally {
    progress.clear();
  }
}

function outOfMemory(): Outcome<never> {
  const gigabytes = Math.ceil(getHeapStatistics().heap_size_limit / 2 ** 30);
  return fail(
    "the project does not fit in the memory that Node allows itself",
    `Give it more, as in NODE_OPTIONS=--max-old-space-size=${gigabytes * 2048}.`,
  );
}
