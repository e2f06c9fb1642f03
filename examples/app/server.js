// A small app with a login, a database, two languages and two themes.
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";

const STYLE = `
  :root { color-scheme: light dark; font: 16px system-ui; --line: light-dark(#dde1e7, #333a46) }
  body { max-width: 26rem; margin: 2rem auto; background: light-dark(#fff, #161a22) }
  h1 { font-size: 1.5rem } ul { padding: 0 } li { list-style: none; padding: .6rem 0; border-top: 1px solid var(--line) }
  form { display: flex; gap: .5rem } input { flex: 1; min-width: 0; border: 1px solid var(--line); background: none }
  input, button { padding: .5rem .8rem; border-radius: 6px; font: inherit } button { border: 0; background: #4f46e5; color: #fff }`;

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const asText = (text) => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

const signInPage = (words) => `<h1>${words.signIn}</h1><form method="post">
  <input name="user" placeholder="${words.name}"><input name="password" type="password" placeholder="${words.password}">
  <button>${words.signIn}</button></form>`;

const shipsPage = (words, ships) => `<h1>${words.title}</h1>
  <ul>${(ships.length > 0 ? ships : [words.empty]).map((ship) => `<li>${asText(ship)}`).join("")}</ul>
  <form method="post"><input name="ship" placeholder="${words.name}"><button>${words.add}</button></form>`;

createServer(async (request, response) => {
  if (request.url === "/healthz") return response.end("ok");
  const data = existsSync("database.json") ? readJson("database.json") : { users: {}, sessions: {}, ships: [] };
  const form = new URLSearchParams((await request.toArray()).join(""));
  const words = readJson(`locales/${request.headers["accept-language"]?.startsWith("de") ? "de" : "en"}.json`);
  const show = (body) =>
    response.setHeader("content-type", "text/html; charset=utf-8").end(`<!doctype html><style>${STYLE}</style>${body}`);
  const goTo = (location) => response.writeHead(303, { location }).end();
  const save = () => writeFileSync("database.json", JSON.stringify(data));

  if (request.url === "/login") {
    if (!form.get("password") || data.users[form.get("user")] !== form.get("password")) return show(signInPage(words));
    const id = randomUUID();
    data.sessions[id] = form.get("user");
    save();
    response.setHeader("set-cookie", `session=${id}; HttpOnly`);
    return goTo("/ships");
  }
  if (!Object.hasOwn(data.sessions, /session=([\w-]+)/.exec(request.headers.cookie)?.[1])) return goTo("/login");
  if (!form.get("ship")) return show(shipsPage(words, data.ships));
  data.ships.push(form.get("ship"));
  save();
  return goTo("/ships");
}).listen(5186, "127.0.0.1");
