import { randomBytes } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { project } from "./project.ts";
import { html, serve } from "./servers.ts";
import { click, type } from "./steps.ts";

const FORM = html(
  `<form method=post action=/login><input name=user><input name=password type=password><button>Go</button></form>`,
);
const COLORS = { ada: "lime", bob: "blue" };

export const signInAs = (user, password = "open-sesame") => ({
  url: "/login",
  interactions: [
    type(user, { selector: "[name=user]", speed: 0 }),
    type(password, { selector: "[type=password]", speed: 0 }),
    click("button"),
  ],
});

/** A hook that adds a word to the project's log, which no watcher follows. The word "reset" ends every session. */
export const note = (word) => `echo ${word} >> .log`;

/**
 * A project around an app with a login. `/private` has its user's colour, and sends others to `/login`. `/inplace` shows them
 * the form, `/refusing` answers 403, and `/public` and `/forgetful` are red for them, the second also taking their cookie.
 * With `sendsOn`, `/login` redirects a signed-in user.
 */
export async function shop(config, { sendsOn = false, routes = {}, files = {} } = {}) {
  const [sessions, tokens] = [new Map(), []];
  const lines = () => (existsSync(p.path(".log")) ? readFileSync(p.path(".log"), "utf8").trim().split("\n") : []);
  const resets = () => lines().filter((line) => line === "reset").length;
  const log = (word) => appendFileSync(p.path(".log"), `${word}\n`);
  const tokenOf = (request) => /sid=(\w+)/.exec(request.headers.cookie ?? "")?.[1];
  const userOf = (request) => sessions.get(`${resets()} ${tokenOf(request)}`);
  const send = (response, body, status = 200, headers = {}) =>
    response.writeHead(status, { "content-type": "text/html", ...headers }).end(body);
  const guarded =
    (otherwise, body = () => "<a href=/inplace>More</a> <a href=/login>Login</a>") =>
    (request, response) =>
      userOf(request)
        ? send(response, html(`<body style="background:${COLORS[userOf(request)]}">${body(request)}`))
        : otherwise(response);
  const toLogin = (response) => send(response, "", 302, { location: "/login" });
  const red = html("<body style=background:red>");
  const site = await serve({
    async "/login"(request, response) {
      if (request.method === "GET")
        return sendsOn && userOf(request) ? send(response, "", 302, { location: "/private" }) : send(response, FORM);
      const { user, password } = Object.fromEntries(new URLSearchParams((await request.toArray()).join("")));
      log(`login ${user}`);
      if (password !== "open-sesame") return send(response, `${FORM}Wrong password`);
      tokens.push(randomBytes(16).toString("hex"));
      sessions.set(`${resets()} ${tokens.at(-1)}`, user);
      send(response, "", 302, { location: "/private", "set-cookie": `sid=${tokens.at(-1)}; HttpOnly` });
    },
    "/private": guarded(toLogin),
    "/inplace": guarded((response) => send(response, FORM)),
    "/refusing": guarded((response) => send(response, "No", 403)),
    "/public": guarded((response) => send(response, red)),
    "/forgetful": guarded((response) => send(response, red, 200, { "set-cookie": "sid=; Max-Age=0" })),
    "/closed": (_, response) => toLogin(response),
    "/tell": guarded(
      toLogin,
      (request) => `${tokenOf(request)}<script>console.error("${tokenOf(request)}"); fetch("/api")</script>`,
    ),
    "/api": (request, response) => response.end(`Hello ${tokenOf(request)}`),
    "/write": (_, response) => response.end(String(log("write"))),
    ...routes,
  });
  const p = project(
    {
      server: { url: site.url },
      viewport: { width: 360, height: 100 },
      sessions: { ada: signInAs("ada") },
      ...config,
      scenes: config.scenes?.map((scene) => ({ type: "web", ...scene })),
    },
    files,
  );
  return { ...p, site, tokens, log: () => lines().join(", ") };
}
