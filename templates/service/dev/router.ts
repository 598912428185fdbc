import type { LocalFunction, Route } from "./template.js";

export interface Match {
  readonly fn: LocalFunction;
  readonly route: Route;
  readonly params: Record<string, string>;
}

/** The route for a request. As in API Gateway, a fixed segment beats a parameter, and that beats a greedy one. */
export function findRoute(functions: readonly LocalFunction[], method: string, path: string): Match | undefined {
  const matches = functions.flatMap((fn) =>
    fn.routes.flatMap((route) => {
      const params = route.method === method || route.method === "ANY" ? matchPath(route.path, path) : undefined;
      return params ? [{ fn, route, params }] : [];
    }),
  );
  return matches.sort((a, b) => rank(a.route).localeCompare(rank(b.route)))[0];
}

/** The parameters of a path that fits a route. */
function matchPath(route: string, path: string): Record<string, string> | undefined {
  const wanted = route.split("/");
  const given = path.split("/");
  const params: Record<string, string> = {};
  for (const [index, segment] of wanted.entries()) {
    const [, name, greedy] = /^\{([^+}]+)(\+)?\}$/.exec(segment) ?? [];
    const value = greedy ? given.slice(index).join("/") : given[index];
    if (name === undefined ? value !== segment : !value) return undefined;
    if (name !== undefined && value) params[name] = value;
    if (greedy) return params;
  }
  return wanted.length === given.length ? params : undefined;
}

function rank({ method, path }: Route): string {
  const segments = path.split("/").map((segment) => (segment.endsWith("+}") ? 2 : segment.startsWith("{") ? 1 : 0));
  return [...segments, method === "ANY" ? 1 : 0].join("");
}
