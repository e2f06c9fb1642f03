import { frontMatterAt, settingsIn } from "./front-matter.ts";

/** One slide of a deck: its Markdown, and the scenes of its fenced blocks. */
export interface Slide {
  markdown: string;
  notes: string;
  blocks: { kind: "run" | "web" | "teasr"; body: string }[];
  /** From its front matter, and from comments that hold Marp's directives. */
  settings: Map<string, string>;
}

const KINDS = { run: /^(bash|sh|shell) +run\s*$/, web: /^web +run\s*$/, teasr: /^teasr\s*$/ };
const NOTE = /^>\s*\**notes?\**:\** */i;
const FENCE = /^ {0,3}(`{3,}|~{3,})\s*(.*)$/;
const [RULE, MARP_RULE] = [/^-{3,}\s*$/, /^([-*_])( *\1){2,}\s*$/];
/** A line of words, which dashes right under it make a heading. */
const TITLE = /^[\p{L}\p{N}*_`](?![*\s]|\d*[.)] ).*[^\s.:]\s*$/u;

/** Splits at each `---` outside a fence, and takes out settings, the blocks that are scenes and the speaker's notes. */
export function splitSlides(text: string): Slide[] {
  const lines = text.split("\n");
  const head = frontMatterAt(lines, 0);
  const begin = (settings = new Map<string, string>()): Slide => ({ markdown: "", notes: "", blocks: [], settings });
  const [slides, rule] = [[begin(head?.settings)], head?.settings.get("marp") === "true" ? MARP_RULE : RULE];
  const isSpaced = /\n\n---+[ \t]*\n/.test(text);
  let isInNote = false;
  for (let at = (head?.end ?? -1) + 1; at < lines.length; at++) {
    const [slide, line] = [slides.at(-1) as Slide, lines[at] as string];
    /** The lines from this one to the first from `from` that `ends`, or to the last. */
    const through = (from: number, ends: (own: string) => boolean): string[] => {
      const [start, end] = [at, lines.findIndex((own, index) => index >= from && ends(own))];
      at = end < 0 ? lines.length : end;
      return lines.slice(start, at + 1);
    };
    const [, mark, info = ""] = FENCE.exec(line) ?? [];
    const matter = frontMatterAt(lines, at);
    const splits: boolean = rule.test(line) && (matter !== undefined || !underlines(lines, at, slide, isSpaced));
    isInNote = NOTE.test(line) || (isInNote && !mark && !splits && /^(?!#+ )\s*\S/.test(line));
    if (isInNote) slide.notes += `${line.replace(NOTE, slide.notes && "\n").replace(/^> ?/, "")}\n`;
    else if (splits) {
      // In Marp, a directive with no underscore holds for the slides after it too.
      const lasting = [...slide.settings].filter(([key]) => key === "backgroundImage");
      slides.push(begin(new Map([...lasting, ...(matter?.settings ?? [])])));
      at = matter?.end ?? at;
    } else if (mark) {
      const own = through(at + 1, (one) => FENCE.exec(one)?.[2] === "" && one.trim().startsWith(mark));
      const kind = (["run", "web", "teasr"] as const).find((one) => KINDS[one].test(info));
      if (kind) slide.blocks.push({ kind, body: [...own.slice(1, at < lines.length ? -1 : undefined), ""].join("\n") });
      else slide.markdown += `${own.join("\n")}\n`;
    } else if (/^\s*<!--/.test(line) && lines.slice(at).some((one) => one.includes("-->"))) {
      const own = through(at, (one) => one.includes("-->")).join("\n");
      slide.markdown += `${own}\n`;
      addComment(slide, /<!--(.*?)-->/s.exec(own)?.[1]?.trim() ?? "");
    } else slide.markdown += `${line}\n`;
  }
  const isHidden = ({ settings }: Slide): boolean => ["hide", "disabled"].some((key) => settings.get(key) === "true");
  return slides.filter(
    (one) => (one.markdown.trim() || one.blocks.length > 0 || one.settings.has("image")) && !isHidden(one),
  );
}

/**
 * Whether the dashes in line `at` make a heading of the line above, as in Markdown. In a deck that leaves no blank line
 * before any of its rules, only a slide's first line is taken for one.
 */
function underlines(lines: string[], at: number, { markdown }: Slide, isSpaced: boolean): boolean {
  const title = lines[at - 1] ?? "";
  const isAlone = markdown.trim() === title.trim() || (isSpaced && markdown.endsWith(`\n\n${title}\n`));
  return RULE.test(lines[at] ?? "") && isAlone && TITLE.test(title) && !lines[at + 1]?.startsWith("# ");
}

/** Marp and Slidev take a comment as a note, unless it holds settings. */
function addComment(slide: Slide, comment: string): void {
  const settings = settingsIn(comment.split("\n").map((line) => line.trim()));
  if (settings && [...settings.keys()].every((key) => /^[a-z_]/.test(key)))
    for (const [key, value] of settings) slide.settings.set(key, value);
  else slide.notes += `\n${comment}\n`;
}
