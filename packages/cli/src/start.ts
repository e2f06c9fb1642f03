#!/usr/bin/env node
import { requireCompiled } from "@teasr/system/code-cache";

requireCompiled("./cli.cjs", import.meta.url);
