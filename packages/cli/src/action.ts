// The GitHub Action's work, once teasr is built. Its inputs arrive in the environment.

import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Report } from "@teasr/core/api";
import { parseArgsStringToArgv } from "string-argv";
import type { Problem } from "./problems.ts";
import { print } from "./style.ts";

const { env } = process;
const input = (name: string): string => env[`INPUT_${name}`]?.trim() ?? "";

async function teasr(...args: string[]): Promise<{ status: number; stdout: string; stderr: string }> {
  const cli = fileURLToPath(new URL("./teasr.js", import.meta.url));
  const child = spawn(process.execPath, [cli, ...args], { stdio: ["ignore", "pipe", "pipe"] });
  // What a scene's program printed must not be read as a command to the runner.
  const token = randomBytes(8).toString("hex");
  print(`::stop-commands::${token}`);
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (progress: string) => {
    stderr += progress;
    process.stdout.write(progress);
  });
  const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
  print(`\n::${token}::`);
  return { status: status ?? 1, stdout, stderr };
}

function annotate(level: "error" | "warning", { text: message, position }: Problem): void {
  const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const { file, line, column } = position ?? {};
  const path = file && relative(env.GITHUB_WORKSPACE ?? ".", file).replaceAll("\\", "/");
  const place = path ? ` file=${escaped(path, /[%\r\n:,]/g)},line=${line},col=${column}` : "";
  print(`::${level}${place}::${escaped(message, /[%\r\n]/g)}`);
}

function setOutput(name: string, value: string): void {
  const end = randomBytes(8).toString("hex");
  if (env.GITHUB_OUTPUT) appendFileSync(env.GITHUB_OUTPUT, `${name}<<${end}\n${value}\n${end}\n`);
}

async function installFonts(): Promise<void> {
  for (const family of input("FONTS")
    .split(/\s*[,\n]\s*/)
    .filter(Boolean)) {
    if ((await teasr("fonts", family)).status === 0) continue;
    // "Fira Code" is one family, but "Inter Roboto" is two, so each word is tried next.
    const words = family.split(/\s+/);
    let hasFailed = words.length === 1;
    for (const word of words.length > 1 ? words : []) if ((await teasr("fonts", word)).status !== 0) hasFailed = true;
    if (hasFailed) annotate("warning", { text: `could not fetch the font "${family}"` });
  }
}

async function capture(): Promise<number> {
  const mode = input("MODE").toLowerCase() || "capture";
  if (mode !== "capture" && mode !== "check") {
    annotate("error", { text: `"mode" is "capture" or "check", not "${mode}"` });
    return 2;
  }
  env.TEASR_ACTION_INSTALLS = String(input("CHROME").toLowerCase() !== "false");
  await installFonts();
  const reportDir = mkdtempSync(join(env.RUNNER_TEMP ?? tmpdir(), "teasr-report-"));
  const problemsFile = `${reportDir}-problems.json`;
  env.TEASR_ACTION_PROBLEMS = problemsFile;
  const flags = ["config", "scenes", "shard"].flatMap((name) =>
    input(name.toUpperCase()) ? [`--${name}=${input(name.toUpperCase())}`] : [],
  );
  const { status, stdout, stderr } = await teasr(
    mode === "check" ? "check" : "showme",
    ...flags,
    ...parseArgsStringToArgv(input("ARGS")),
    "--report",
    reportDir,
    "--format",
    "json",
  );
  const problems: Problem[] = existsSync(problemsFile) ? JSON.parse(readFileSync(problemsFile, "utf8")) : [];
  rmSync(problemsFile, { force: true });
  const summary = join(reportDir, "summary.md");
  if (existsSync(summary)) setOutput("report-dir", reportDir);
  if (existsSync(summary) && env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, readFileSync(summary));
  if (!stdout) {
    // What has no place in the config, such as a wrong flag or a crash, is known only as it was printed.
    const printed = stderr
      .trim()
      .split("\n\n")
      .map((text) => ({ text: text.replace(/^error: /, "") }));
    for (const problem of problems.length > 0 ? problems : printed) annotate("error", problem);
    return status || 1;
  }
  const { output_dir, scenes } = JSON.parse(stdout) as Report;
  for (const { name, error, warnings } of scenes) {
    if (error) annotate("error", problems.find(({ scene }) => scene === name) ?? { text: error });
    for (const warning of warnings) annotate("warning", { text: `${name}: ${warning}` });
  }
  const changed = scenes.flatMap(({ files, unchanged }) => files.filter((file) => !unchanged.includes(file)));
  setOutput("output-dir", output_dir);
  setOutput("changed-files", changed.map((file) => relative(".", file).replaceAll("\\", "/")).join("\n"));
  setOutput("changed", String(changed.length > 0));
  return status;
}

process.exitCode = await capture();
