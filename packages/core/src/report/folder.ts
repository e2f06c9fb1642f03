import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { pageOf, TITLE } from "./html.ts";
import { COMMENT_MARK, COMMENT_PICTURES, commentOf, type RunAccount, summaryOf } from "./markdown.ts";

/** The report's files, each with what tells it from another of its name. */
const OWN_FILES = { "index.html": TITLE, "summary.md": "## teasr: ", "comment.md": COMMENT_MARK };

/** The first file in the folder that a report would replace, and that is not a report's. */
export function strangerIn(folder: string): string | undefined {
  const files = Object.entries(OWN_FILES).flatMap(([name, mark]) => {
    const path = join(folder, name);
    return existsSync(path) && statSync(path).size > 0 && !readFileSync(path).subarray(0, 300).includes(mark)
      ? [path]
      : [];
  });
  const pictures = join(folder, COMMENT_PICTURES);
  const name =
    existsSync(pictures) && readdirSync(pictures).find((one) => !/^\d+-(before|after)\.png$|^\.DS_Store$/.test(one));
  return files[0] ?? (name ? join(pictures, name) : undefined);
}

export async function writeReport(folder: string, account: RunAccount): Promise<void> {
  const { text, pictures } = commentOf(account);
  rmSync(join(folder, COMMENT_PICTURES), { recursive: true, force: true });
  await mkdir(join(folder, pictures.size > 0 ? COMMENT_PICTURES : ""), { recursive: true });
  await writeFile(join(folder, "index.html"), pageOf(account));
  await writeFile(join(folder, "summary.md"), summaryOf(account));
  await writeFile(join(folder, "comment.md"), text);
  for (const [name, bytes] of pictures) await writeFile(join(folder, COMMENT_PICTURES, name), bytes);
}

/** For a run that has ended before its scenes did. The report of an earlier one would otherwise pass for its own. */
export async function reportFailure(folder: string, error: string): Promise<void> {
  if (!strangerIn(folder))
    await writeReport(folder, { headline: "the run has failed", error, scenes: [], remarks: [], snippet: "" });
}
