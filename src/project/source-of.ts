import { posix } from "node:path";

export interface OutDir {
  readonly outDir: string;
  readonly rootDir: string | undefined;
}

export interface SourceLayout {
  readonly files: readonly string[];
  readonly outDirs: readonly OutDir[];
}

export const codeExtension = /(\.d)?\.([cm]?[jt]s|[jt]sx)$/;
const buildFolder = /^[._]?(dist|distribution|build|lib|out|output|esm?|cjs|umd|types|typings|bin)([-_.]\w+)?$/;
const formatFolder =
  /^_?(esm?\d*|es\d+|esnext|[cm]js|umd|commonjs|module|main|types|typings|dts|node|browser|src|lib)$/;
const formatSuffix = /([.-](esm?|[cm]js|umd|iife|min|modern|module|bundle|development|production|dev|prod))+$/;
const sourceFolders = ["src", "source", "lib", ""];

/** The source file behind an absolute path that may lack its extension, name a folder, or lie in a build folder. */
export function createSourceOf(layout: SourceLayout): (path: string) => string | undefined {
  const { sourcesOf } = createSourceIndex(layout);
  return (path) => sourcesOf(path)[0];
}

export function createSourceIndex({ files, outDirs }: SourceLayout) {
  const byStem = new Map<string, string[]>();
  for (const file of files) {
    if (!codeExtension.test(file) || /\.d\.[cm]?ts$/.test(file)) continue;
    byStem.set(stemOf(file), [...(byStem.get(stemOf(file)) ?? []), file]);
  }

  /** Best first. A file that is really there counts beside the source it may have been built from. */
  function sourcesOf(path: string): string[] {
    const at = (stem: string): string[] => byStem.get(stem) ?? byStem.get(`${stem}/index`) ?? [];
    const ranked = (found: string[]): string[] => found.toSorted((a, b) => rank(a, path) - rank(b, path));
    const first = (stems: string[]): string[] => ranked(stems.map(at).find((found) => found.length > 0) ?? []);
    const stem = stemOf(path);
    const direct = first([stem]);
    if (direct.some((file) => /\.[cm]?tsx?$/.test(file))) return direct;
    const declared = first(declaredStems(stem, outDirs));
    if (declared.length > 0) return [...new Set([...declared, ...direct])];
    const guessed = first(guessedStems(stem));
    // A `lib` folder that is checked in is as often source as output.
    const isOutput = /\/dist\//.test(stem) || guessed.some((file) => /\.[cm]?tsx?$/.test(file));
    return [...new Set(isOutput ? [...guessed, ...direct] : [...direct, ...guessed])];
  }

  function sourcesLike(pattern: string): { file: string; star: string }[] {
    const like = (stem: string): { file: string; star: string }[] => {
      const expression = wildcardExpression(stem);
      return [...byStem].flatMap(([candidate, found]) => {
        const match = expression.exec(candidate);
        return match ? found.map((file) => ({ file, star: match[1] ?? "" })) : [];
      });
    };
    const stem = stemOf(pattern);
    const built = [...declaredStems(stem, outDirs), ...guessedStems(stem)].map(like).find((found) => found.length > 0);
    return [...like(stem), ...(built ?? [])];
  }

  return { sourcesOf, sourcesLike };
}

/** Matches a whole text against a pattern in which `*` stands for anything, slashes included. */
export function wildcardExpression(pattern: string): RegExp {
  const literals = pattern.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${literals.join("(.*)")}$`);
}

export function stemOf(path: string): string {
  return slashed(path).replace(codeExtension, "");
}

function slashed(path: string): string {
  return posix.normalize(path.replaceAll("\\", "/")).replace(/(.)\/$/, "$1");
}

/** TypeScript before JavaScript, and `x.mts` before `x.ts` for `x.mjs`. */
function rank(file: string, wanted: string): number {
  const flavour = (path: string): string | undefined => /\.([cm])[jt]s$/.exec(path)?.[1];
  return (flavour(file) === flavour(wanted) ? 0 : 1) + (/\.[cm]?tsx?$/.test(file) ? 0 : 2);
}

/** Where the tsconfigs say that output comes from. Without a `rootDir`, that is a folder near the `outDir`. */
function declaredStems(stem: string, outDirs: readonly OutDir[]): string[] {
  return outDirs
    .map(({ outDir, rootDir }) => ({ out: slashed(outDir), rootDir }))
    .filter(({ out }) => stem === out || stem.startsWith(`${out}/`))
    .sort((a, b) => b.out.length - a.out.length)
    .flatMap(({ out, rootDir }) => {
      const parents = [posix.dirname(out), posix.dirname(posix.dirname(out))];
      const roots = rootDir === undefined ? parents.flatMap(sourceFoldersIn) : [slashed(rootDir)];
      return roots.map((root) => root + stem.slice(out.length));
    });
}

/** Bundlers' habits: dist/esm/x.min comes from src/x. */
function guessedStems(stem: string): string[] {
  const names = stem.split("/");
  const stems: string[] = [];
  for (let at = names.length - 1; at > 0; at--) {
    if (!buildFolder.test(names[at] ?? "")) continue;
    for (let from = at + 1; from <= names.length; from++) {
      const rest = names.slice(from);
      stems.push(...sourceFoldersIn(names.slice(0, at).join("/")).map((folder) => posix.join(folder, ...rest)));
      if (!formatFolder.test(rest[0] ?? "")) break;
    }
  }
  return [...stems, ...stems.map((each) => each.replace(formatSuffix, ""))].filter((each) => each !== stem);
}

function sourceFoldersIn(parent: string): string[] {
  return sourceFolders.map((name) => posix.join(parent, name));
}
