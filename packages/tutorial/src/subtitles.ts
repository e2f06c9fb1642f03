import type { Caption, TimedNote } from "./timeline.ts";

/** What it takes a quick reader to find a caption, and to read each letter. */
const [NOTICING_MS, LETTER_MS] = [250, 33];

/** Those that have something to show, and time to show it. A line that is only spoken is a subtitle too. */
export function subtitlesOf(notes: TimedNote[]): Caption[] {
  return notes
    .flatMap((note) => (note.kind === "caption" ? [{ ...note, text: (note.text || note.say || "").trim() }] : []))
    .filter(({ text, at, until }) => text && Math.round(until) > Math.round(at))
    .sort((a, b) => a.at - b.at);
}

export function subtitleText(format: "vtt" | "srt", notes: TimedNote[]): string {
  const time = (ms: number): string =>
    new Date(Math.round(ms))
      .toISOString()
      .slice(11, 23)
      .replace(".", format === "srt" ? "," : ".");
  const cues = subtitlesOf(notes).map(({ at, until, text }, index) => {
    // A blank line would end the cue.
    const lines = text.replace(/\s*[\r\n]\s*/g, "\n");
    return `${index + 1}\n${time(at)} --> ${time(until)}\n${format === "vtt" ? forVtt(lines) : forSrt(lines)}\n`;
  });
  return (format === "vtt" ? ["WEBVTT\n", ...cues] : cues).join("\n");
}

export function withoutTimes(subtitles: string): string {
  return subtitles.replace(/^\d+\n[\d:.,]+ --> [\d:.,]+\n/gm, "");
}

/** A warning for each caption that goes before it can be read. */
export function briefCaptions(notes: TimedNote[]): string[] {
  const shown = new Map<string, Caption & { length: number }>();
  for (const note of notes) {
    if (note.kind !== "caption" || !note.text.trim()) continue;
    const key = `${note.parts} ${note.step}`;
    shown.set(key, { ...note, length: (shown.get(key)?.length ?? 0) + note.until - note.at });
  }
  return [...shown.values()].flatMap(({ text, length, step, parts }) => {
    const [needed, seconds] = [
      NOTICING_MS + LETTER_MS * [...text].length,
      (ms: number): string => `${(ms / 1000).toFixed(1)} s`,
    ];
    return length < needed - 50
      ? [
          `the caption of step ${step}${parts ? " of a part" : ""} shows for ${seconds(length)}, and takes ${seconds(needed)} to read. Put a "wait" after it, or shorten it.`,
        ]
      : [];
  });
}

function forVtt(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** SubRip has no escapes. A word joiner, which does not show, keeps players from reading a tag, a style or a time. */
function forSrt(text: string): string {
  return text.replace(/<(?=\/?[a-z])|\{(?=\\|\w:)|--(?=>)|\\(?=[nNh])/gi, "$&\u2060");
}
