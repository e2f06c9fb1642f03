import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { TIME_UNITS } from "../names.ts";

/** A table that refuses unknown keys. The message carries the known ones, for "did you mean". */
export function table<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === "unrecognized_keys" ? Object.keys(shape).join(" ") : undefined),
  });
}

/** How a name is compared: `" Scroll_To"` is `scroll-to`. */
export function plainName(value: unknown): unknown {
  return typeof value === "string" ? value.trim().toLowerCase().replaceAll("_", "-") : value;
}

export function oneOf<const Names extends readonly [string, ...string[]]>(...names: Names): z.ZodType<Names[number]> {
  return z.preprocess(plainName, z.enum(names));
}

/** A value, or one for each colour scheme. */
export function orPair<Value>(value: z.ZodType<Value>): z.ZodType<Value | { light: Value; dark: Value }> {
  return z.union([value, table({ light: value, dark: value })]);
}

/** A list, which may be written as its only item. */
export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z.union([z.array(item), item.transform((one) => [one])]);
}

function unquote(value: unknown): unknown {
  return typeof value === "string" && /^\s*[-+]?(\d+\.?\d*|\.\d+)\s*$/.test(value) ? Number(value) : value;
}

export function number(min: number, max: number): z.ZodType<number> {
  return z.preprocess(unquote, z.number().min(min).max(max));
}

export function integer(min: number, max: number): z.ZodType<number> {
  return z.preprocess(unquote, z.int().min(min).max(max));
}

export const flag: z.ZodType<boolean> = z.preprocess((value) => {
  const name = plainName(value);
  return name === "true" || name === "false" ? name === "true" : value;
}, z.boolean());

export const text = z.string();
export const filled = z.string().regex(/\S/, "must not be empty");
export const secretText = z.union([text, table({ env: filled.describe("The environment variable that holds it.") })]);
export const coordinate = number(-1e6, 1e6);

export const rectangle = { x: coordinate, y: coordinate, width: number(1, 1e5), height: number(1, 1e5) };

export const environment = z.record(
  z.string().regex(/^[^=\0]+$/),
  z.union([z.string(), z.number(), z.boolean()]).transform(String),
);

/** A number with an optional unit, such as `500` or `"2s"`, as a multiple of the unit worth 1. */
function quantity(units: Record<string, number>, bareUnit: number, example: string): z.ZodType<number> {
  return z.union([z.number(), z.string()]).transform((written, context) => {
    const match = /^(\d+\.?\d*(?:e[-+]?\d+)?|\.\d+)\s*([a-z]*)$/.exec(String(written).trim().toLowerCase());
    const unit = match?.[2] ? (Object.hasOwn(units, match[2]) ? units[match[2]] : undefined) : bareUnit;
    if (match && unit) return Number(match[1]) * unit;
    context.addIssue({ code: "custom", message: `must be ${example}` });
    return z.NEVER;
  });
}

const SIZE_UNITS = { b: 1, k: 1e3, kb: 1e3, m: 1e6, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 };
const withinAnHour = [(ms: number): boolean => ms <= LIMITS.filmMs, "is over the limit of one hour"] as const;

export const duration = quantity(TIME_UNITS, 1, 'milliseconds, or a time such as "500ms" or "2s"').refine(
  ...withinAnHour,
);
export const seconds = quantity(TIME_UNITS, 1000, 'seconds, or a time such as "500ms" or "2m"')
  .refine((ms) => ms > 0, "must be more than 0")
  .refine(...withinAnHour);
export const byteSize = quantity(SIZE_UNITS, 1, 'bytes, or a size such as "800KB" or "5MB"').refine(
  (bytes) => bytes > 0,
  "must be more than 0",
);

/** A regular expression. A leading `(?i)` works as it does in Rust and Go. */
export const pattern = filled.transform((source, context) => {
  const flags = /^\(\?([ims]+)\)/.exec(source);
  const body = source.slice(flags?.[0].length ?? 0);
  const common = [...new Set(`m${flags?.[1] ?? ""}`)].join("");
  let reason = "";
  // Unicode mode gives \p{...}, but refuses harmless escapes such as \- that other languages allow.
  for (const mode of ["u", ""]) {
    try {
      return new RegExp(body, common + mode);
    } catch (error) {
      reason = (error as Error).message.replace(/^.*: /s, "");
    }
  }
  context.addIssue({ code: "custom", message: `is not a regular expression: ${reason.toLowerCase()}` });
  return z.NEVER;
});

export const hexColor = z
  .string()
  .trim()
  .regex(/^#?([\da-fA-F]{3}|[\da-fA-F]{6})$/, 'must be a colour such as "#282a36"')
  .transform((color) => {
    const digits = color.replace("#", "").toLowerCase();
    return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
  });

/** Tables told apart by one key, whose value may be in any letter case. */
export function tagged<Options extends readonly [z.core.$ZodTypeDiscriminable, ...z.core.$ZodTypeDiscriminable[]]>(
  key: string,
  options: Options,
): z.ZodType<z.output<Options[number]>> {
  const tidy = (value: unknown): unknown =>
    isTable(value) && key in value ? { ...value, [key]: plainName(value[key]) } : value;
  return z.preprocess(tidy, z.discriminatedUnion(key, options));
}

/** A TOML table, before validation. */
export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}
