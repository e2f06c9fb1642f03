import type { PlayerData } from "./player-data.ts";

// The page may load nothing from outside, whatever comes to be in it.
const POLICY =
  "default-src 'none'; media-src blob:; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** The pieces of a player's file. `film` is a WebM. */
export function playerPage(
  data: PlayerData,
  film: Buffer,
  page: { language: string; script: string; style: string },
): string[] {
  const text = (own: string): string => own.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  return [
    `<!doctype html>\n<html lang="${text(page.language)}"><meta charset="utf-8"><meta name="viewport" content="width=device-width">`,
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}"><title>${text(data.title)}</title><link rel="icon" href="data:,">\n`,
    `<style>${page.style}</style>\n<body>\n<script type="application/json" id="data">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>\n`,
    `<script type="text/plain" id="film">`,
    film.toString("base64"),
    `</script>\n<script>${page.script}</script>\n`,
  ];
}
