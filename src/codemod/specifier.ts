import { dirname, relative, sep } from "node:path";

/** How the file `from` spells the path `to` in an import. */
export function relativeSpecifier(from: string, to: string): string {
  const path = relative(dirname(from), to).replaceAll(sep, "/");
  return /^\.\.?(\/|$)/.test(path) ? path : `./${path}`;
}
