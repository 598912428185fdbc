import { existsSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { fail, type Outcome, succeed } from "../outcome.js";
import { classifyFiles } from "./classify.js";
import { ts } from "./compiler.js";
import { listFiles } from "./files.js";
import { importedModules, packageNameOf } from "./imports.js";
import { checkInstalled, packageOf, readPackages } from "./packages.js";
import { foldersAbove, isInside, normalise, relativePath } from "./paths.js";
import { Programs } from "./programs.js";
import { outputFolders, type Project } from "./project.js";
import { sourceBehindImport } from "./redirect.js";
import { isBuildPath, SOURCE_FILE } from "./roles.js";
import { createSourceOf } from "./source-of.js";
import { defaultUnit, parseTsconfig, readUnits, type Unit } from "./tsconfig.js";

export interface LoadOptions {
  readonly dir: string;
  /** The tsconfig to use. By default, every one in the tree. */
  readonly project?: string | undefined;
}

export function resolveRoot(dir: string): Outcome<string> {
  if (!existsSync(dir)) return fail(`the folder ${dir} does not exist`);
  if (!statSync(dir).isDirectory()) {
    return fail(`${dir} is a file, not a folder`, "Give the project's folder, and choose files with --only.");
  }
  return succeed(normalise(realpathSync(dir)));
}

export function loadProject(options: LoadOptions): Outcome<Project> {
  const resolved = resolveRoot(options.dir);
  if (!resolved.ok) return resolved;
  const root = resolved.value;
  const whole = checkWholeProject(root, options);
  if (!whole.ok) return whole;
  const listing = listFiles(root).map(normalise);
  const found = readPackages(root, listing);
  if (!found.ok) return found;
  const packages = found.value;
  const read = readUnits({ root, files: listing, packages, chosen: chosenTsconfig(root, options.project) });
  if (!read.ok) return read;

  const configured = read.value.units;
  const outDirs = outputFolders(configured).filter(
    ({ outDir }) => !configured.some(({ dir }) => isInside(outDir, dir)),
  );
  const isBuilt = (file: string): boolean => outDirs.some(({ outDir }) => isInside(outDir, file));
  const included = new Set(configured.flatMap((unit) => unit.files));
  const strays = listing.filter(
    (file) => SOURCE_FILE.test(file) && !included.has(file) && !isBuilt(file) && !isBuildPath(relativePath(root, file)),
  );
  const homeless = strays.filter((file) => !configured.some(({ dir }) => isInside(dir, file)));
  const needsDefaults = configured.length === 0 || homeless.length > 0;
  const units = needsDefaults
    ? [...configured, defaultUnit(packageOf(packages, root), options.project === undefined ? homeless : [])]
    : configured;
  const sources = new Set([...included, ...strays]);
  if (sources.size === 0) return fail(`there is no TypeScript or JavaScript file in ${root}`);

  const unitOf = createUnitOf(units);
  const sourceOf = createSourceOf({ files: listing, outDirs });
  const lookup = { root, packages, sourceOf, isSource: (path: string): boolean => sources.has(path) };
  const programs = new Programs({
    unitOf: (file) => (file.includes("/node_modules/") ? undefined : unitOf(file)),
    redirect: (specifier, importer, resolved) => sourceBehindImport(lookup, { specifier, importer, resolved }),
  });
  const program = programs.create({ roots: [...sources, ...typePackages(units)], options: sharedOptions(units) });
  const { files, opaque, warnings } = classifyFiles({ root, listing, program, programs, packages, unitOf });

  for (const owner of packages) {
    const own = [...files.values()].filter((file) => file.owner === owner && file.role === "source");
    if (own.length === 0 && owner.dir !== root) continue;
    const imported = new Set(own.flatMap(({ node }) => importedModules(node).map(({ text }) => packageNameOf(text))));
    const installed = checkInstalled(root, owner, imported);
    if (!installed.ok) return installed;
  }
  const allWarnings = [...read.value.warnings, ...warnings];
  return succeed({ root, listing, program, programs, units, packages, files, opaque, warnings: allWarnings });
}

/** Callers outside the folder would go unseen, so a folder inside a larger project is refused. */
function checkWholeProject(root: string, { project }: LoadOptions): Outcome<void> {
  if (project !== undefined || ["package.json", "tsconfig.json"].some((name) => existsSync(join(root, name)))) {
    return succeed(undefined);
  }
  const above = [...foldersAbove(root)].find((folder) => existsSync(join(folder, "tsconfig.json")));
  const parsed = above === undefined ? undefined : parseTsconfig(above, join(above, "tsconfig.json"));
  if (above === undefined || !parsed?.ok || !parsed.value.fileNames.some((file) => isInside(root, file))) {
    return succeed(undefined);
  }
  return fail(
    `${root} is part of the project in ${above}, whose other files may call it`,
    `Run throwless there, with --only "${relativePath(above, root)}/**".`,
  );
}

function chosenTsconfig(root: string, project: string | undefined): string | undefined {
  if (project === undefined) return undefined;
  const path = [resolve(root, project), resolve(project)].find(existsSync);
  if (path === undefined) return normalise(resolve(root, project));
  return normalise(statSync(path).isDirectory() ? join(realpathSync(path), "tsconfig.json") : realpathSync(path));
}

/** A file belongs to the nearest tsconfig that includes it, or else to the nearest one above it. */
function createUnitOf(units: readonly Unit[]): (file: string) => Unit | undefined {
  const nearestFirst = units.toSorted((a, b) => b.dir.length - a.dir.length || b.files.length - a.files.length);
  const owners = new Map(nearestFirst.toReversed().flatMap((unit) => unit.files.map((file) => [file, unit] as const)));
  return (file) => owners.get(file) ?? nearestFirst.find(({ dir }) => isInside(dir, file));
}

/** The largest unit's options, with the libraries that any unit asks for. */
function sharedOptions(units: readonly Unit[]): ts.CompilerOptions {
  const [largest] = units.toSorted((a, b) => b.files.length - a.files.length);
  if (units.length === 1) return largest?.options ?? {};
  const libraries = units.flatMap(({ options }) => options.lib ?? [ts.getDefaultLibFileName(options)]);
  const jsx = units.find(({ options }) => options.jsx !== undefined)?.options.jsx;
  return { ...(jsx !== undefined && { jsx }), ...largest?.options, lib: [...new Set(libraries)], composite: false };
}

/** The global type packages of each unit, which one program would look for in one place only. */
function typePackages(units: readonly Unit[]): string[] {
  if (units.length === 1) return [];
  return units.flatMap(({ dir, options }) =>
    ts.getAutomaticTypeDirectiveNames(options, ts.sys).flatMap((name) => {
      const found = ts.resolveTypeReferenceDirective(name, join(dir, "__inferred type names__.ts"), options, ts.sys);
      return found.resolvedTypeReferenceDirective?.resolvedFileName ?? [];
    }),
  );
}
