import { resolve } from "node:path";
import picomatch from "picomatch";
import { checkInterrupted } from "../changes/apply.js";
import { fail, type Outcome, succeed } from "../outcome.js";
import { loadConfig, runtimeDir } from "../project/config.js";
import { loadProject, resolveRoot } from "../project/load.js";
import { normalise, relativePath } from "../project/paths.js";
import type { Project, ProjectFile } from "../project/project.js";
import { analyse } from "./analyse/analyse.js";
import type { Facts } from "./analyse/facts.js";
import type { PlanOptions } from "./plan/context.js";
import { chooseTarget } from "./targets/choose.js";

/** What `migrate`, `scan`, `explain` and `check` can be told. Each overrides its setting in throwless.json. */
export interface AnalysisOptions {
  readonly dir: string;
  readonly project?: string | undefined;
  readonly only?: readonly string[] | undefined;
  readonly entry?: readonly string[] | undefined;
  readonly target?: string | undefined;
  readonly publicApi?: "keep" | "convert" | undefined;
  readonly trustTypes?: boolean | undefined;
  readonly onProgress?: ((step: string) => void) | undefined;
}

export interface Prepared {
  readonly facts: Facts;
  readonly planOptions: PlanOptions;
  /** The runtime's folder, where the settings name one. */
  readonly runtimeDir: string | undefined;
}

/** Loads and analyses a project. */
export function prepare(options: AnalysisOptions): Outcome<Prepared> {
  const root = resolveRoot(options.dir);
  if (!root.ok) return root;
  const whole = checkInterrupted(root.value);
  if (!whole.ok) return whole;
  const settings = loadConfig(root.value);
  if (!settings.ok) return settings;
  const config = settings.value;

  options.onProgress?.("Loading the project");
  const project = loadProject(options);
  if (!project.ok) return project;
  const inScope = scopeOf(project.value, options.only ?? []);
  if (!inScope.ok) return inScope;
  const target = chooseTarget(project.value, config, options.target, inScope.value);
  if (!target.ok) return target;

  const facts = analyse(project.value, {
    publicApi: options.publicApi ?? config.publicApi ?? "keep",
    entries: [...(config.entries ?? []), ...(options.entry ?? [])],
    onFile: (done, total) => options.onProgress?.(`Analysing ${done} of ${total} files`),
  });
  if (!facts.ok) return facts;
  const trustTypes = options.trustTypes ?? config.trustTypes ?? false;
  return succeed({
    facts: facts.value,
    planOptions: { target: target.value, trustTypes, inScope: inScope.value, excluded: new Map() },
    runtimeDir: config.runtime?.dir === undefined ? undefined : normalise(runtimeDir(root.value, config)),
  });
}

function scopeOf({ root, files }: Project, globs: readonly string[]): Outcome<(file: ProjectFile) => boolean> {
  const matcherOf = (glob: string): ((path: string) => boolean) => {
    const pattern = relativePath(root, resolve(root, glob)) || "**";
    const matches = picomatch([pattern, `${pattern}/**`], { dot: true });
    return (path) => path === pattern || path.startsWith(`${pattern}/`) || matches(path);
  };
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const included = wanted.map(matcherOf);
  const excluded = globs.filter((glob) => glob.startsWith("!")).map((glob) => matcherOf(glob.slice(1)));
  const idle = wanted.find((_glob, index) => ![...files.values()].some(({ path }) => included[index]?.(path)));
  if (idle !== undefined)
    return fail(
      `--only ${idle} matches no source file`,
      'Globs start at the project\'s folder, as in --only "src/orders/**".',
    );
  return succeed(
    ({ path }) =>
      (included.length === 0 || included.some((each) => each(path))) && !excluded.some((each) => each(path)),
  );
}
