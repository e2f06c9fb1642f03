#!/usr/bin/env node
import { requireCompiled } from "@teasr/system/code-cache";
import { runtimeProblem } from "@teasr/system/runtime";
import { sayError } from "./style.ts";

const problem = runtimeProblem();
if (problem) {
  sayError(problem, false);
  process.exitCode = 1;
} else requireCompiled("./cli.cjs", import.meta.url);
