export { followsActions, withChanges } from "./changes.ts";
export { type Cel, celsOf, Darkroom, type Film, filmOf, keyOf } from "./film.ts";
export { renderMasked } from "./mask.ts";
export { Renderer } from "./renderer.ts";
export { renderSvg } from "./svg/document.ts";
