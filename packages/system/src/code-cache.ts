import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { cachePath } from "./cache.ts";

const SMALLEST_FILE = 200_000;
const KEPT_MS = 30 * 24 * 3600_000;
const DIGEST_BYTES = 20;

type Compile = (this: Module, source: string, path: string, ...rest: unknown[]) => unknown;

/**
 * Loads a CommonJS module, and keeps what V8 compiles of its large files for the next run. That is a third of a short
 * run's work. Node has such a cache only from release 22, and it leaves out what is compiled after loading.
 */
export function requireCompiled(id: string, from: string): unknown {
  const prototype = Module.prototype as Module & { _compile: Compile };
  const own = prototype._compile;
  prototype._compile = function (source, path, ...rest) {
    if (source.length < SMALLEST_FILE) return own.call(this, source, path, ...rest);
    const run = compile(source, path).runInThisContext() as (...args: unknown[]) => unknown;
    return run.call(this.exports, this.exports, createRequire(path), this, path, dirname(path));
  };
  try {
    return createRequire(from)(id);
  } finally {
    prototype._compile = own;
  }
}

function compile(source: string, path: string): Script {
  const name = digestOf(`${cachedDataVersionTag()} ${path}`, source).toString("hex");
  const kept = attempt(() => read(name));
  const script = new Script(Module.wrap(source), { filename: path, cachedData: kept?.code });
  const used = script.cachedDataRejected ? undefined : kept;
  // Later runs compile other functions. So it is renewed, each time that the installation has doubled its age.
  if (!used || Date.now() - used.at > used.at - statSync(path).ctimeMs)
    process.once("exit", () => attempt(() => keep(name, script.createCachedData(), used?.code.length ?? 0)));
  return script;
}

/** V8 runs what it is given unchecked, so a file counts only if it is whole, and the user's own. */
function read(name: string): { code: Buffer; at: number } | undefined {
  const path = cachePath("code", name);
  const [{ uid, mtimeMs }, bytes] = [statSync(path), readFileSync(path)];
  const code = bytes.subarray(DIGEST_BYTES);
  const isSound = uid === (process.getuid?.() ?? uid) && digestOf(name, code).equals(bytes.subarray(0, DIGEST_BYTES));
  return isSound ? { code, at: mtimeMs } : undefined;
}

function keep(name: string, code: Buffer, oldLength: number): void {
  const folder = cachePath("code");
  const [path, draft] = [join(folder, name), join(folder, `${name}.${process.pid}`)];
  // In a long run, V8 drops the code that has not run lately.
  if (code.length <= oldLength) return void utimesSync(path, new Date(), new Date());
  mkdirSync(folder, { recursive: true });
  writeFileSync(draft, Buffer.concat([digestOf(name, code), code]), { mode: 0o600, flag: "wx" });
  renameSync(draft, path);
  for (const other of readdirSync(folder))
    if (Date.now() - statSync(join(folder, other)).mtimeMs > KEPT_MS) rmSync(join(folder, other));
}

function digestOf(name: string, content: string | Buffer): Buffer {
  return createHash("sha1").update(name).update(content).digest();
}

/** A cache that cannot be read or written only costs time. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
