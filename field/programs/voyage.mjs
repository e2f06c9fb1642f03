import { setTimeout as sleep } from "node:timers/promises";
import { confirm, intro, outro, spinner } from "@clack/prompts";

intro("Prepare a voyage");
const wheel = spinner();
wheel.start("Loading water");
await sleep(900);
wheel.message("Plotting the course");
await sleep(900);
wheel.stop("Ready to sail");
await confirm({ message: "Cast off?" });
outro("Fair winds");
