/** One file's text before and after a command. Texts are decoded and carry no byte-order mark. */
export interface FileChange {
  /** Absolute. */
  readonly path: string;
  /** The text that the change was computed from, or undefined for a new file. */
  readonly before: string | undefined;
  /** The new text, or undefined to delete the file. */
  readonly after: string | undefined;
}

/** Everything that one command writes: all of it lands, or none. */
export interface ChangeSet {
  /** The project's folder, absolute. Nothing is written outside it. */
  readonly root: string;
  /** The command that made the changes, as `undo` names it: "migrate", "add table orders". */
  readonly label: string;
  readonly changes: readonly FileChange[];
}
