// npm run dev: serves the template's HTTP routes on this machine, over a DynamoDB that lives in memory.
import { statSync } from "node:fs";
import { createServer } from "node:http";
import { messageOf, runCommand } from "./command.js";
import { sendMessage, serve } from "./gateway.js";
import { listen, startLocalAws } from "./local-aws.js";
import { startLocalLambda } from "./local-lambda.js";
import { readStack, type Stack, TEMPLATE } from "./template.js";

await runCommand(async () => {
  const port = process.env.PORT || "3000";
  if (!/^\d+$/.test(port) || Number(port) > 65535) throw new Error(`PORT must be from 0 to 65535, not "${port}".`);
  const aws = await startLocalAws();
  const invoke = await startLocalLambda(aws.environment, process.stdout);

  let loaded: { readonly changed: number; readonly stack: Promise<Stack> } | undefined;
  async function load(previous: Promise<Stack> | undefined): Promise<Stack> {
    await previous?.catch(() => undefined);
    const stack = readStack();
    await aws.createTables(stack.tables);
    return stack;
  }
  function currentStack(): Promise<Stack> {
    const changed = statSync(TEMPLATE).ctimeMs;
    if (loaded?.changed !== changed) loaded = { changed, stack: load(loaded?.stack) };
    return loaded.stack;
  }

  const server = createServer(async (request, response) => {
    const began = performance.now();
    try {
      await serve(request, response, { functions: (await currentStack()).functions, invoke });
    } catch (error) {
      console.error(messageOf(error));
      sendMessage(response, 500, messageOf(error));
    }
    console.log(`${request.method} ${request.url} ${response.statusCode} ${Math.round(performance.now() - began)} ms`);
  });

  const { functions } = await currentStack();
  const url = await listen(server, Number(port)).catch((error) => {
    throw error.code === "EADDRINUSE" ? new Error(`Port ${port} is taken. Choose another with PORT.`) : error;
  });
  const routes = functions.flatMap(({ routes }) => routes.map(({ method, path }) => `  ${method.padEnd(7)} ${path}`));
  console.log(
    [`Listening on ${url}`, ...routes, `DynamoDB on ${aws.environment.AWS_ENDPOINT_URL_DYNAMODB}`].join("\n"),
  );
});
