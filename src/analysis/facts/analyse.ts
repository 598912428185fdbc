import { fail, type Outcome, succeed } from "../../outcome.js";
import type { Project } from "../../project/project.js";
import { isTestPath } from "../../project/roles.js";
import type { Findings } from "../frameworks/finder.js";
import { findEntries } from "../frameworks/index.js";
import { ByName } from "./by-name.js";
import type { FollowDoubles } from "./double.js";
import { pinLooseDoubles } from "./doubles.js";
import { Escapes } from "./escapes.js";
import type { Facts } from "./facts.js";
import { Outsiders } from "./outsiders.js";
import { Providers } from "./providers.js";
import type { Relating } from "./relate.js";
import { pinNestedInSent } from "./sent-as-text.js";
import { SignatureGraph } from "./signature-graph.js";
import { Types } from "./types.js";
import { Walk } from "./walk.js";

export interface AnalyseOptions {
  readonly publicApi: "keep" | "convert";
  readonly inTree: Findings;
  /** More entry points, each as `file#name`. */
  readonly entries: readonly string[];
  readonly everyPlace?: boolean | undefined;
  readonly followDoubles: FollowDoubles;
  readonly onFile?: (done: number, total: number) => void;
}

const MAX_ROUNDS = 12;

export function analyse(project: Project, options: AnalyseOptions): Outcome<Facts> {
  const types = new Types(project);
  const graph = new SignatureGraph();
  const escapes = new Escapes(types, graph);
  const byName = new ByName(types, graph, escapes);
  const context: Relating = {
    types,
    graph,
    escapes,
    byName,
    accounted: new Set(),
    writtenProperties: new Set(),
    later: [],
  };
  const outsiders = new Outsiders(project, context);

  const { entries, problems = [] } = findEntries(options.inTree, {
    root: project.root,
    sources: [...project.files.keys()],
  });
  if (problems[0] !== undefined)
    return fail(problems[0], "It may name entry points, so nothing can be migrated safely without it.");
  graph.notesEveryPlace = options.everyPlace === true;
  const published = outsiders.pinEntryPoints(entries, options.publicApi);

  const providers = new Providers(project, context);
  const doubleFinder = options.followDoubles(project, context, providers.standIns());
  const walk = new Walk(context);
  for (const [index, file] of [...project.files.values()].entries()) {
    options.onFile?.(index, project.files.size);
    walk.visitFile(file);
  }

  for (const entry of options.entries) {
    const pinned = outsiders.pinDeclared(entry, walk.found.signatures);
    if (!pinned.ok) return pinned;
  }
  for (const use of walk.moduleUses) outsiders.pinModule(use);
  pinLooseDoubles(context, (file) => isTestPath(project.files.get(file)?.path ?? ""));
  providers.settle();
  doubleFinder.place(walk.found);
  outsiders.pinUnseenCallers();
  // A step can leave others, which for a type that unfolds for ever would never end.
  for (let round = 0; round < MAX_ROUNDS; round++) for (const step of context.later.splice(0)) step();
  byName.settle();
  const sentAsText = pinNestedInSent(walk.found.signatures, context);
  const doubles = doubleFinder.settle();
  return succeed({ project, types, graph, entries, published, sentAsText, doubles, ...walk.found });
}
