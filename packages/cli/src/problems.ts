import { writeFileSync } from "node:fs";
import type { ConfigError, SourcePosition } from "@teasr/config";
import { messageOf } from "@teasr/core/errors";
import { sayError } from "./style.ts";

/** An error for the GitHub Action to annotate. */
export interface Problem {
  scene?: string;
  position?: SourcePosition;
  text: string;
}

// The Action names this file. A teasr that one of the scenes runs must not write to it too.
const actionFile = process.env.TEASR_ACTION_PROBLEMS;
delete process.env.TEASR_ACTION_PROBLEMS;

export function complain(error: unknown): void {
  const { hasPosition = false, problems }: Partial<ConfigError> = Object(error);
  sayError(messageOf(error), hasPosition);
  if (problems) tellAction(problems);
}

export function tellAction(problems: Problem[]): void {
  if (actionFile) writeFileSync(actionFile, JSON.stringify(problems));
}
