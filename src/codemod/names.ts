export const CODEMOD_NAMES = ["try-to-attempt", "callback-to-async"] as const;

export type CodemodName = (typeof CODEMOD_NAMES)[number];
