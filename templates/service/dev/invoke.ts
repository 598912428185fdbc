// npm run invoke -- <handler> [event.json]: runs one function on one event. The answer goes to stdout, logs to stderr.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, runCommand } from "./command.js";
import { HOST, startLocalAws } from "./local-aws.js";
import { startLocalLambda } from "./local-lambda.js";
import { ROOT, readStack } from "./template.js";

const LOG_FLUSH_MS = 50;

await runCommand(async () => {
  const [name = "", eventFile] = process.argv.slice(2).filter((argument) => argument !== "--");
  const { functions, tables } = readStack();
  const fn = functions.find(({ id }) => [plain(name), `${plain(name)}function`].includes(plain(id)));
  if (fn === undefined) {
    const names = functions.map(({ id }) => id.replace(/Function$/, "")).join(", ");
    const problem = name === "" ? "Usage: npm run invoke -- <handler> [event.json]" : `There is no handler "${name}".`;
    throw new Error(`${problem}\nThe handlers are: ${names}`);
  }
  const event = readEvent(eventFile ? resolve(process.env.INIT_CWD ?? ".", eventFile) : sampleFor(fn.id));

  const aws = await startLocalAws();
  const environment = { ...aws.environment };
  // The port that `npm run dev` prints for DynamoDB, to work on that server's items.
  const shared = process.env.DYNAMODB_PORT;
  if (!shared) await aws.createTables(tables);
  else if (/^\d+$/.test(shared)) environment.AWS_ENDPOINT_URL_DYNAMODB = `http://${HOST}:${shared}`;
  else throw new Error(`DYNAMODB_PORT must be a port number, not "${shared}".`);

  const invoke = await startLocalLambda(environment, process.stderr);
  const { kind, ...ending } = await invoke(fn, event, {
    head: (head) => console.log(JSON.stringify(head, null, 2)),
    chunk: (bytes) => process.stdout.write(bytes),
  });
  await sleep(LOG_FLUSH_MS);
  const answer = `${JSON.stringify("value" in ending ? ending.value : ending, null, 2)}\n`;
  process.stdout.write(answer, () => process.exit(kind === "failed" ? 1 : 0));
});

/** createOrder, create-order and CreateOrder are one name. */
function plain(name: string): string {
  return name.replace(/[^a-z\d]/gi, "").toLowerCase();
}

function sampleFor(id: string): string {
  const folder = join(ROOT, "events");
  const files = existsSync(folder) ? readdirSync(folder) : [];
  const file = files.find((each) => `${plain(basename(each, ".json"))}function` === plain(id));
  if (file === undefined) throw new Error(`events/ has no sample for ${id}. Name a file after the handler.`);
  return join(folder, file);
}

function readEvent(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new Error(`Cannot read the event in ${path}: ${messageOf(error)}`);
  }
}
