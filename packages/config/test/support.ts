import { catalog } from "../../core/src/catalog.ts";
import * as unit from "../unit/support.ts";

export const { mistakesOf } = unit;

/** With the themes and devices of the build. */
export const fromToml = (text, overrides = {}) => unit.fromToml(text, overrides, catalog);

export const fromTape = (text) => unit.fromTape(text, catalog);
