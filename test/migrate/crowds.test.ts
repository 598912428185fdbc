// A search for what is behind an untyped value gives up after some hundreds of places. It must then assume the worst.
import { expect, test } from "vitest";
import { convertedNames, createProject, migrateSafely } from "./project.js";

const crowd = Array.from({ length: 320 }, (_, index) => `touch({ key${index}: ${index} });`).join("\n");

test.each([
  ["a member is written", "target.gate = new Turnstile();", "door.gate"],
  ["a member is defined", 'Object.defineProperty(target, "gate", { value: new Turnstile() });', "door.gate"],
  ["a record is filled", "target[String('front')] = new Turnstile();", "gates.front"],
])("%s through a parameter that hundreds of objects pass", (_name, write, gate) => {
  const root = createProject({
    "src/main.ts": `import { show } from "probe";

interface Gate { admit(pass: string): void }
class Turnstile { admit(pass: string): number { if (pass === "") throw new Error("forged"); return 1; } }
function parse(raw: string): number { if (raw === "") throw new Error("blank"); return 1; }
function touch(target: any): void { ${write} }

const door: { gate?: Gate } = {};
const gates: Record<string, Gate | undefined> = {};
${crowd}
touch(door);
touch(gates);
show("direct", () => new Turnstile().admit("pass") + parse("1"));
show("forged", () => { ${gate}?.admit(""); return "let in"; });
`,
  });
  expect(convertedNames(migrateSafely(root))).toEqual(["parse"]);
});
