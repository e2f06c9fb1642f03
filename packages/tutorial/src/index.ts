export { type Entry, entriesOf, plainText } from "./entries.ts";
export { guideText } from "./guide.ts";
export { playerPage } from "./player.ts";
export type { PlayerData } from "./player-data.ts";
export { planSpeech, type SpokenLine, spokenText } from "./speech.ts";
export { briefCaptions, subtitlesOf, subtitleText, withoutTimes } from "./subtitles.ts";
export { type Chapter, chaptersOf, notesOf, type TimedNote } from "./timeline.ts";
