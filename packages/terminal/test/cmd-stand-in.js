#!/usr/bin/env node
// As much of cmd and doskey as teasr relies on, written from their manuals.
import { spawnSync } from "node:child_process";
import { createInterface } from "node:readline";

const variables = { ...process.env, errorlevel: "0" };
const macros = new Map();
const CODES = { e: "\x1b", g: ">", s: " ", $: "$" };

/** On a command line, a name that is not set stays as it is. */
const expand = (text) => text.replace(/%([^%]+)%/g, (all, name) => variables[name] ?? all);

function runLine(line) {
  for (const command of expand(line).match(/(\^.|[^&])+/g) ?? []) run(command.replace(/\^(.)/g, "$1"));
}

function run(command) {
  const [, word, rest] = /^([^ >]*) ?(.*)/.exec(command);
  if (word === "doskey") macros.set(...rest.split(/=(.*)/, 2));
  else if (word === "call") run(expand(rest));
  else if (word === "prompt") variables.PROMPT = rest;
  else if (word === "echo") console.log(rest);
  else if (word === "cmd") variables.errorlevel = "0";
  else if (word !== "if") {
    const { status } = spawnSync(word, rest.split(" ").filter(Boolean));
    if (status === null) console.log(`Der Befehl "${word}" konnte nicht gefunden werden.`);
    variables.errorlevel = String(status ?? 9009);
  }
}

const prompt = () => process.stdout.write(variables.PROMPT.replace(/\$(.)/g, (_, code) => CODES[code]));
runLine(process.argv[2].replace("/d /k", "").trim());
prompt();
for await (const line of createInterface({ input: process.stdin, terminal: false })) {
  const [, word, rest] = /^(\S*) ?(.*)/.exec(line);
  runLine(macros.get(word)?.replace("$*", () => rest) ?? line);
  prompt();
}
