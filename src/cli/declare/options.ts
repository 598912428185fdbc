/** Loads a command's file only when it runs, so that `--help` and the generators never load a compiler. */
export function lazily<A extends unknown[]>(load: () => Promise<{ run: (...args: A) => unknown }>) {
  return async (...args: A): Promise<void> => {
    await (await load()).run(...args);
  };
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
