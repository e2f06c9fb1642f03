import * as z from "zod";
import { NOT_FOR_VARIANTS } from "./expand/layers.ts";
import { SESSION_KEYS, settingsShape } from "./schema/file.ts";
import { SCENE_TYPES, sceneSchema } from "./schema/scenes.ts";
import { stepSchema } from "./schema/steps.ts";
import { table } from "./schema/values.ts";

/** The JSON Schema of a teasr.toml. With `inline`, shared parts are written out in each place. */
export function jsonSchema(reused: "ref" | "inline" = "ref"): object {
  const named = (key: "sessions" | "steps" | "presets" | "variants", entry: z.ZodType): z.ZodType =>
    z
      .record(z.string(), entry)
      .optional()
      .describe(settingsShape[key].description ?? "");
  const anyKeys = keysOfAnyScene();
  const only = (keep: (key: string) => boolean): z.ZodType =>
    table(Object.fromEntries(Object.entries(anyKeys).filter(([key]) => keep(key))));
  // A scene may leave its type, and any key that it needs, to a preset.
  const withPreset = table({ ...anyKeys, preset: SCENE_TYPES[0].shape.preset.unwrap() });
  const file = table({
    ...settingsShape,
    sessions: named(
      "sessions",
      only((key) => SESSION_KEYS.includes(key)),
    ),
    steps: named("steps", z.array(stepSchema)),
    presets: named("presets", table(anyKeys)),
    variants: named(
      "variants",
      z.record(
        z.string(),
        only((key) => !NOT_FOR_VARIANTS.includes(key)),
      ),
    ),
    scenes: z
      .array(z.union([sceneSchema, withPreset]))
      .optional()
      .describe("What to capture, in order."),
  });
  return {
    ...z.toJSONSchema(file, { io: "input", target: "draft-7", reused, unrepresentable: "any", override: keepDefault }),
    title: "teasr.toml",
  };
}

function keysOfAnyScene(): Record<string, z.ZodType> {
  const all = new Map<string, Set<z.ZodType>>();
  for (const { shape } of SCENE_TYPES)
    for (const [key, schema] of Object.entries(shape)) all.set(key, (all.get(key) ?? new Set()).add(schema));
  return Object.fromEntries(
    [...all].map(([key, [first, ...others]]) => [
      key,
      (others.length > 0 ? z.union([first as z.ZodType, ...others]) : (first as z.ZodType)).optional(),
    ]),
  );
}

/** zod leaves out the default of a value that it transforms, which here is nearly every one. */
function keepDefault({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodTypes;
  jsonSchema: z.core.JSONSchema.BaseSchema;
}): void {
  if (zodSchema._zod.def.type === "default") jsonSchema.default = zodSchema._zod.def.defaultValue;
}
