// Stands in for Lambda: calls a built service's handlers with its events.json, and prints what each call did as JSON.
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse } from "yaml";

const [service] = process.argv.slice(2);
const { Resources } = parse(readFileSync(join(service, "template.yaml"), "utf8"), { logLevel: "error" });
const invocations = JSON.parse(readFileSync(join(service, "events.json"), "utf8"));

const records = [];
for (const { about, function: name, event } of invocations) {
  const { Handler } = Resources[name].Properties;
  const exported = extname(Handler);
  const module = await import(pathToFileURL(join(service, `${Handler.slice(0, -exported.length)}.js`)));
  const record = { name, about, logs: [] };
  console.log = (line) => record.logs.push(line);
  try {
    record.returned = await module[exported.slice(1)](event);
  } catch (error) {
    record.threw = { type: error.constructor.name, message: error.message, ...error };
  }
  records.push(record);
}
process.stdout.write(JSON.stringify(records));
