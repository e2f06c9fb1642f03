// Replaces the database with one user, and the ships that are named on the command line.
import { writeFileSync } from "node:fs";

const users = { ada: "slack-tide" };
writeFileSync("database.json", JSON.stringify({ users, sessions: {}, ships: process.argv.slice(2) }));
