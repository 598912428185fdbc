// The project's own vitest suite is run before and after, since a double that returns a plain value breaks no type.
import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convertedNames, createProject, reasonsOf, repository, runMigration, tsconfig } from "./project.js";

const failing = (name) => `export async function ${name}(id: string): Promise<string> {
  if (id === "") throw new Error("no id");
  return id;
}
`;

const store = (name) => `export class ${name} {
  async read${name}(id: string): Promise<string> {
    if (id === "") throw new Error("no id");
    return id;
  }
}
`;

const FILES = {
  "tsconfig.json": tsconfig({ skipLibCheck: true }),
  "src/whole.ts": failing("whole"),
  "src/factory.ts": failing("factory"),
  "src/spied.ts": failing("spied"),
  "src/manual.ts": failing("manual"),
  "src/__mocks__/manual.ts": 'export const manual = async () => "manual";\n',
  "src/real.ts": failing("real"),
  "src/stores.ts": `${store("Spied")}\n${store("Cast")}\n${store("Inner")}
export class Outer {
  private readonly inner = new Inner();
  async relay(id: string): Promise<string> {
    return await this.inner.readInner(id);
  }
}

export interface Faked {
  readFaked(id: string): Promise<string>;
}

${store("Memory").replace("readMemory", "readFaked")}`,
  "src/service.ts": `import { factory } from "./factory.js";
import { manual } from "./manual.js";
import { real } from "./real.js";
import { spied } from "./spied.js";
import { type Cast, type Faked, Memory, type Spied } from "./stores.js";
import { whole } from "./whole.js";

export async function gather(id: string, a: Spied, b: Cast, c: Faked = new Memory()): Promise<string[]> {
  const fromModules = [await whole(id), await factory(id), await spied(id), await manual(id), await real(id)];
  return [...fromModules, await a.readSpied(id), await b.readCast(id), await c.readFaked(id)];
}
`,
  "test/service.test.ts": `import { expect, test, vi } from "vitest";
import { real } from "../src/real.js";
import { gather } from "../src/service.js";
import * as spiedModule from "../src/spied.js";
import { type Cast, Outer, Spied } from "../src/stores.js";
import { whole } from "../src/whole.js";

vi.mock("../src/whole.js");
vi.mock("../src/manual.js");
vi.mock("../src/factory.js", () => ({ factory: async () => "factory" }));

test("with doubles", async () => {
  vi.mocked(whole).mockResolvedValue("whole");
  vi.spyOn(spiedModule, "spied").mockResolvedValue("spied");
  const spied = new Spied();
  vi.spyOn(spied, "readSpied").mockResolvedValue("a");
  const cast = { readCast: vi.fn().mockResolvedValue("b") } as unknown as Cast;
  const all = await gather("id", spied, cast, { readFaked: async () => "c" });
  expect(all).toEqual(["whole", "factory", "spied", "manual", "id", "a", "b", "c"]);
  await expect(gather("", spied, cast)).rejects.toThrow("no id");
  const outer = new Outer();
  (outer as any).inner = { readInner: vi.fn().mockResolvedValue("inner") };
  expect(await outer.relay("")).toBe("inner");
  await expect(real("")).rejects.toThrow("no id");
});
`,
};

test("a mocked function is left alone, a hand-written fake converts, and the suite still passes", () => {
  const root = createProject(FILES);
  symlinkSync(join(repository, "node_modules/vitest"), join(root, "node_modules/vitest"));
  const suite = () =>
    spawnSync(process.execPath, [join(repository, "node_modules/vitest/vitest.mjs"), "run"], {
      cwd: root,
      encoding: "utf8",
    });
  expect(suite().status).toBe(0);

  const report = runMigration(root);
  expect(report.withdrawn).toEqual([]);
  expect(convertedNames(report)).toEqual(["real", "gather", "Memory.readFaked"]);
  expect(reasonsOf(report)).toEqual(
    Object.fromEntries(
      ["whole", "factory", "spied", "manual", "Spied.readSpied", "Cast.readCast", "Inner.readInner"].map((name) => [
        name,
        "mocked",
      ]),
    ),
  );
  expect(suite()).toMatchObject({ status: 0 });
});
