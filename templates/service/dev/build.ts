// npm run build: bundles each function into dist/<logical id>/, as `sam build` would.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { bundle } from "./bundle.js";
import { runCommand } from "./command.js";
import { ROOT, readStack } from "./template.js";

await runCommand(async () => {
  for (const fn of readStack().functions) {
    const folder = join(ROOT, "dist", fn.id);
    rmSync(folder, { recursive: true, force: true });
    const { file, bytes } = await bundle(fn, folder);
    console.log(`${relative(ROOT, file)}  ${Math.round(bytes / 1024)} KB`);
  }
});
