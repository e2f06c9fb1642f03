#!/usr/bin/env node
const [command, ...words] = process.argv.slice(2);
const name = words.join(" ");
const answer = await fetch("http://127.0.0.1:5185/ships", command === "dock" ? { method: "POST", body: name } : {});
const ships = await answer.json();
if (command === "dock") console.log(`\x1b[32m✔\x1b[0m ${name} is at berth ${ships.length}`);
else for (const [index, ship] of ships.entries()) console.log(`\x1b[36m${index + 1}\x1b[0m ${ship}`);
