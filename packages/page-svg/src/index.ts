export { PageFilm } from "./film/page-film.ts";
export type { DrawnPage, EmbeddedImage, Judge, UsedFont, WebFace } from "./page.ts";
