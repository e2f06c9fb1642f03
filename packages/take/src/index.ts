export { canRepaint } from "./band-store.ts";
export { BAND_ROWS, type Band, type Bands, bitmapOf, packBand, pixelDigestOf, stripOf } from "./bands.ts";
export {
  type Capturer,
  type FailureDetails,
  Retake,
  type SceneContext,
  type StepHandlers,
  type StillOptions,
  Unsupported,
} from "./capturer.ts";
export { createContext } from "./context.ts";
export { cropped } from "./cropped.ts";
export { Deadline, TimedOut } from "./deadline.ts";
export { breathBefore, Director, shownCount, TRANSITION_MS } from "./director.ts";
export type { Drawing, Stroke } from "./drawing.ts";
export { type Cards, clipsOf, editTake, loopOrder, trimmer } from "./edit/edit.ts";
export { type Hold, withHolds } from "./edit/edits.ts";
export { fitRows } from "./edit/fit-rows.ts";
export { withFrameLabels } from "./edit/frame-labels.ts";
export { execute } from "./execute.ts";
export { isInked } from "./ink.ts";
export { charactersOf, chordCue, gapAfter, keyStep, UNMODIFIED } from "./keys.ts";
export type { Action, Note, NoteOf } from "./notes.ts";
export { type Outline, type Piece, type Reach, runsOf } from "./outline.ts";
export { Recorder } from "./recorder.ts";
export { maskScreen } from "./redact/cells.ts";
export { mergeRanges, secretsIn } from "./redact/joined.ts";
export { Secrets } from "./redact/secrets.ts";
export { maskPixels, maskTake } from "./redact/take.ts";
export { replacedScreen, replaceInScreen, replaceInText } from "./replace.ts";
export { Spool, type SpoolContents } from "./spool.ts";
export {
  type BandedPicture,
  type Moment,
  type Picture,
  type PixelPicture,
  type Shot,
  type Span,
  type SpoolRange,
  type Stored,
  stillFor,
  type Take,
} from "./take.ts";
export { type Cause, isByChance, type Unrepeatable } from "./unrepeatable.ts";
