import { fail, type Outcome, succeed } from "../../outcome.js";
import type { Config } from "../../project/config.js";
import type { Project } from "../../project/project.js";
import { builtin } from "./builtin.js";
import type { Target } from "./target.js";

/** The target that the flag names, or else the settings, or else the project's dependencies. */
export function chooseTarget(_project: Project, _config: Config, name: string | undefined): Outcome<Target> {
  return name === undefined || name === "builtin" ? succeed(builtin) : fail(`there is no target named ${name}`);
}
