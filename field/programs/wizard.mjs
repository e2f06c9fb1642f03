import { confirm, intro, outro, select, text } from "@clack/prompts";

intro("Fit out a ship");
const name = await text({ message: "Its name?" });
const rig = await select({ message: "Its rig?", options: ["sloop", "ketch", "schooner"].map((value) => ({ value })) });
await confirm({ message: "Launch it?" });
outro(`The ${rig} ${name} is afloat`);
