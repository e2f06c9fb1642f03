import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// The build puts the assets beside the bundle. Tests that import the source run from `packages`, and
// borrow them from there.
const FOLDER = new URL(import.meta.url.endsWith(".ts") ? "../../../dist/assets/" : "./assets/", import.meta.url);

export function assetPath(name: string): string {
  return fileURLToPath(new URL(name, FOLDER));
}

export function readJsonAsset<Content>(name: string): Content {
  return JSON.parse(readFileSync(assetPath(name), "utf8")) as Content;
}
