import { basename } from "node:path";
import { readText } from "../../changes/text.js";
import { fail, type Outcome, succeed } from "../../outcome.js";
import type { Config } from "../../project/config.js";
import { dependsOn } from "../../project/packages.js";
import type { Project, ProjectFile } from "../../project/project.js";
import { availableTo } from "./available.js";
import { builtin } from "./builtin.js";
import type { TargetDescription } from "./description.js";
import { LIBRARIES } from "./libraries.js";
import { targetOfCopy } from "./stamp.js";
import type { Target } from "./target.js";
import { fill } from "./template.js";
import { union } from "./union.js";

export const TARGETS: readonly Target[] = [builtin, ...LIBRARIES, union];

/**
 * The target that the flag names, or else the settings, or else an earlier migration, or else the dependencies.
 * The source files for which `inScope` holds must be able to import it.
 */
export function chooseTarget(
  project: Project,
  config: Config,
  flag: string | undefined,
  inScope: (file: ProjectFile) => boolean = () => true,
): Outcome<Target> {
  const files = [...project.files.values()].filter((file) => file.role === "source" && inScope(file));
  const described = typeof config.target === "object" ? describedTarget(config.target) : undefined;
  const name = flag ?? (typeof config.target === "object" ? config.target.name : config.target);
  const chosen =
    name === undefined ? habitualTarget(project, files) : named(name, described ? [described, ...TARGETS] : TARGETS);
  return chosen.ok ? availableTo(files, chosen.value, project.root) : chosen;
}

export function describedTarget(description: TargetDescription): Target {
  const { ok, err, error, okVoid = fill(ok, { value: "undefined" }), forward = fill(err, { error }) } = description;
  return { ...description, okVoid, forward };
}

function named(name: string, known: readonly Target[]): Outcome<Target> {
  const target = known.find((each) => each.name === name);
  if (target !== undefined) return succeed(target);
  const names = [...new Set(known.map((each) => each.name))].join(", ");
  return fail(
    `there is no target named ${JSON.stringify(name)}`,
    `The targets are ${names}. Any other library can be described under "target" in throwless.json.`,
  );
}

function habitualTarget(project: Project, files: readonly ProjectFile[]): Outcome<Target> {
  const copies = project.listing
    .filter((path) => /^index\.[cm]?[jt]s$/.test(basename(path)))
    .map(readText)
    .flatMap((text) => (text.ok && targetOfCopy(text.value)) || []);
  const earlier = TARGETS.find(({ name }) => copies.includes(name));
  if (earlier !== undefined) return succeed(earlier);

  // A library that only some packages have cannot be imported by the others.
  const root = project.packages.at(-1);
  const owners = [...new Set(files.map(({ owner }) => owner))];
  const used = LIBRARIES.filter(
    ({ name }) =>
      (root && dependsOn(root, name)) || (owners.length > 0 && owners.every((each) => dependsOn(each, name))),
  );
  const shipped = used.filter(({ name }) => [root, ...owners].some((each) => each && name in each.dependencies));
  const [first = builtin, ...others] = shipped.length > 0 ? shipped : used;
  if (others.length === 0) return succeed(first);
  return fail(
    `the project depends on several Result libraries: ${[first, ...others].map(({ name }) => name).join(", ")}`,
    `Choose one with --target, or in throwless.json: { "target": "${first.name}" }`,
  );
}
