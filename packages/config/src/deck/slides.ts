/** One slide of a deck: its Markdown, and the scenes of its fenced blocks. */
export interface Slide {
  markdown: string;
  notes: string;
  blocks: { kind: "run" | "web" | "teasr"; body: string }[];
}

const KINDS = { run: /^(bash|sh|shell) +run\s*$/, web: /^web +run\s*$/, teasr: /^teasr\s*$/ };
const NOTE = /^>\s*\**notes?\**:\**/i;

const FRONT_MATTER = /^---\n(?:[\w-]+:.*\n)(?:.*\n)*?---\n/;

export function withoutFrontMatter(text: string): string {
  return text.replace(FRONT_MATTER, "");
}

/** Splits at each `---` outside a fence, and takes out the blocks that are scenes and the speaker's notes. */
export function splitSlides(text: string): Slide[] {
  const slides: Slide[] = [{ markdown: "", notes: "", blocks: [] }];
  let fence: { mark: string; block?: Slide["blocks"][number] } | undefined;
  let isInNote = false;
  for (const line of withoutFrontMatter(text).split("\n")) {
    const slide = slides.at(-1) as Slide;
    const [, mark = "", info = ""] = /^ {0,3}(`{3,}|~{3,})\s*(.*)$/.exec(line) ?? [];
    if (fence) {
      const closes = mark.startsWith(fence.mark) && !info;
      if (!fence.block) slide.markdown += `${line}\n`;
      else if (!closes) fence.block.body += `${line}\n`;
      if (closes) fence = undefined;
    } else if (mark) {
      const kind = (["run", "web", "teasr"] as const).find((one) => KINDS[one].test(info));
      fence = { mark, block: kind && { kind, body: "" } };
      if (fence.block) slide.blocks.push(fence.block);
      else slide.markdown += `${line}\n`;
    } else if (/^-{3,}\s*$/.test(line)) slides.push({ markdown: "", notes: "", blocks: [] });
    else {
      isInNote = NOTE.test(line) || (isInNote && line.startsWith(">"));
      if (isInNote) slide.notes += `${line.replace(NOTE, "").replace(/^>/, "").trim()}\n`;
      else slide.markdown += `${line}\n`;
    }
  }
  return slides.filter(({ markdown, blocks }) => markdown.trim() || blocks.length > 0);
}
