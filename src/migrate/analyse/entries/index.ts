import { cdk } from "./cdk.js";
import { cloudformation } from "./cloudformation.js";
import { createContext, type EntryInput } from "./context.js";
import { dockerfile, terraform } from "./deployment-text.js";
import { fileRoutes } from "./file-routes.js";
import type { EntryFinder, EntryPoint, Findings } from "./finder.js";
import { lambdaTypes } from "./lambda-types.js";
import { nest } from "./nest.js";
import { next, serverActions } from "./next.js";
import { packageJson } from "./package-json.js";
import { serverless } from "./serverless.js";
import { sst } from "./sst.js";
import { toolConfig } from "./tool-config.js";
import { workers } from "./workers.js";

/** Where two name the same export, the report credits the earlier. */
const finders: readonly EntryFinder[] = [
  cloudformation,
  serverless,
  cdk,
  sst,
  terraform,
  dockerfile,
  lambdaTypes,
  next,
  serverActions,
  nest,
  workers,
  ...fileRoutes,
  toolConfig,
  packageJson,
];

/** Every export that something outside the program is known to call. */
export function findEntries(input: EntryInput): Findings {
  const context = createContext(input);
  const findings = finders.map((finder) => finder.find(context));
  const entries = new Map<string, EntryPoint>();
  for (const entry of findings.flatMap((each) => each.entries)) {
    const key = JSON.stringify([entry.file, entry.name, entry.kind]);
    if (!entries.has(key)) entries.set(key, entry);
  }
  return { entries: [...entries.values()], problems: [...new Set(findings.flatMap((each) => each.problems ?? []))] };
}
