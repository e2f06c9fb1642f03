export { PageFilm } from "./film/page-film.ts";
export type { DrawnPage, Embedded, Judge, UsedFont, WebFace } from "./page.ts";
