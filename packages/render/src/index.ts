export { actionPicture, boxFinder, outputOf } from "./action.ts";
export { followsActions, withChanges } from "./changes.ts";
export { type Film, FrameRenderer, filmOf, keyOf, type PlannedFrame, planFrames } from "./film.ts";
export { renderMasked, renderTake } from "./mask.ts";
export { Renderer } from "./renderer.ts";
export { renderSvg } from "./svg/document.ts";
