import type * as z from "zod";
import { sceneDefaults, settingsShape } from "../schema/file.ts";
import { sceneCommon } from "../schema/scenes.ts";
import { isTable } from "../schema/values.ts";
import { inPlace, type KeyPath, type Mistake, type PlaceDetail, valueAt } from "./mistake.ts";
import { didYouMean, quotedList } from "./suggest.ts";

type Issue = z.core.$ZodIssue;

/** Rewords zod's issues, found under `base` in `root`, as mistakes that a person can act on. */
export function mistakesFromIssues(
  issues: readonly Issue[],
  root: unknown,
  base: KeyPath,
  detail: PlaceDetail = "scene",
): Mistake[] {
  return issues.flatMap((issue): Mistake[] => {
    const path = [...base, ...(issue.path as KeyPath)];
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => ({
        path: [...path, key],
        onKey: true,
        isUnknownKey: true,
        message: `unknown key "${key}"${inPlace(root, path, detail)}`,
        hint: misplaced(key, path) ?? didYouMean(key, issue.message.split(" ")),
      }));
    }
    const likely = issue.code === "invalid_union" ? likeliestBranch(issue.errors) : undefined;
    if (likely) return mistakesFromIssues(likely, root, path, detail);

    const value = valueAt(root, path);
    const keyIndex = path.findLastIndex((key) => typeof key === "string");
    const key = String(path[keyIndex]);
    const place = inPlace(root, path.slice(0, keyIndex), detail);
    const choices = allowedValues(issue);
    if (value === undefined) {
      const hint = choices && `it may be ${quotedList(choices)}`;
      return [{ path: path.slice(0, -1), message: `"${key}" is missing${place}`, hint }];
    }
    if (choices && typeof value === "string") {
      const hint = didYouMean(value, choices) ?? `use ${quotedList(choices)}`;
      return [{ path, message: `"${key}"${place} cannot be ${JSON.stringify(value)}`, hint }];
    }
    if (issue.code === "invalid_type" && issue.expected === "array" && isTable(value)) {
      const header = path.filter((part) => typeof part === "string").join(".");
      return [
        {
          path,
          message: `[${header}] is one table, and a list of them needs double brackets`,
          hint: `write: [[${header}]]`,
        },
      ];
    }
    const hint = issue.code === "custom" ? (issue.params?.hint as string | undefined) : undefined;
    return [{ path, message: `"${key}"${place} ${complaint(issue, value)}`, hint }];
  });
}

/** A key belongs to the last header above it, which is easily not the one that was meant. */
function misplaced(key: string, path: KeyPath): string | undefined {
  const isInScene = path[0] === "scenes" && path.length > 2;
  if (isInScene && Object.hasOwn(sceneCommon, key))
    return "this is a key of the scene, and fell under a later header: move it up, below [[scenes]]";
  // In a scene, a key of pages is more likely on the wrong type of scene.
  if (path[0] === "scenes" && Object.hasOwn(sceneDefaults, key)) return undefined;
  if (path.length > 0 && Object.hasOwn(settingsShape, key))
    return "this is a top-level key, and fell under a table: move it above the first [header]";
  return undefined;
}

/** Of a union's failures, the one that got past the value's type and has least wrong with it. */
function likeliestBranch(branches: Issue[][]): Issue[] | undefined {
  const weight = (issues: Issue[]): number =>
    issues.reduce((sum, issue) => sum + (issue.code === "unrecognized_keys" ? issue.keys.length + 0.5 : 1), 0);
  const plausible = branches.filter((issues) => !issues.every(isWrongType));
  // A list of names rejects a table too, but a branch that looked inside the table knows more.
  const isShallow = (issues: Issue[]): number =>
    Number(issues.every((issue) => issue.code === "invalid_value" && issue.path.length === 0));
  return plausible.sort((a, b) => isShallow(a) - isShallow(b) || weight(a) - weight(b))[0];
}

function isWrongType(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code !== "invalid_union") return issue.code === "invalid_type";
  return issue.errors.length > 0 && issue.errors.every((branch) => branch.every(isWrongType));
}

function allowedValues(issue: Issue): string[] | undefined {
  if (issue.code === "invalid_value") return issue.values.map(String);
  if (issue.code === "invalid_union" && "options" in issue && Array.isArray(issue.options))
    return issue.options.map(String);
  return undefined;
}

function complaint(issue: Issue, value: unknown): string {
  switch (issue.code) {
    case "too_big":
      return `is over the limit of ${issue.maximum}`;
    case "too_small":
      return issue.origin === "array" ? "must not be empty" : `must be at least ${issue.minimum}`;
    case "invalid_key":
      return "is not a valid name";
    case "invalid_type":
    case "invalid_union":
    case "invalid_value":
      return `must be ${[...new Set(expectedTypes(issue))].join(" or ")}, not ${describeValue(value)}`;
    default:
      return issue.message;
  }
}

const TYPE_NAMES: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a table",
  record: "a table",
};

function expectedTypes(issue: Issue): string[] {
  const choices = allowedValues(issue);
  if (choices) return [quotedList(choices)];
  if (issue.code === "invalid_union") return issue.errors.flat().flatMap(expectedTypes);
  return issue.code === "invalid_type" ? [TYPE_NAMES[issue.expected] ?? issue.expected] : [];
}

function describeValue(value: unknown): string {
  if (value instanceof Date) return "a date";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a table";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}
