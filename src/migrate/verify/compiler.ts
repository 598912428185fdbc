import type { ProgramRequest } from "../../project/programs.js";

/** A type error, as either compiler reports it. */
export interface Fault {
  readonly path: string;
  /** Its offset in the file's text. */
  readonly start: number;
  readonly code: number;
  /** On one line, starting with the code. */
  readonly message: string;
}

export interface CheckRequest extends ProgramRequest {
  /** The files whose errors are wanted. One that the program does not reach has none. */
  readonly paths: readonly string[];
  readonly onFile?: () => void;
}

export interface Compiler {
  errorsIn(request: CheckRequest): Fault[];
}

export function messageOf(code: number, text: string): string {
  return `TS${code} ${text.replace(/\s+/g, " ")}`;
}
