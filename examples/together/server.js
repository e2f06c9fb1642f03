// A board of ships, which tells each open page of every change.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const ships = ["Amber Tern", "Quiet Petrel"];
const watchers = new Set();
const tell = (watcher) => watcher.write(`data: ${JSON.stringify(ships)}\n\n`);

createServer(async (request, response) => {
  if (request.url === "/events") {
    watchers.add(response.on("close", () => watchers.delete(response)));
    return tell(response.writeHead(200, { "content-type": "text/event-stream" }));
  }
  if (request.url !== "/ships") return response.end(readFileSync(new URL("index.html", import.meta.url)));
  const name = await text(request);
  if (request.method === "POST") ships.push(name);
  if (request.method === "DELETE" && ships.includes(name)) ships.splice(ships.indexOf(name), 1);
  watchers.forEach(tell);
  response.end(JSON.stringify(ships));
}).listen(5185, "127.0.0.1");
