import { expect, test } from "vitest";
import { classify } from "../src/classify.ts";
import { matchesMock, requestKey } from "../src/urls.ts";

const at = (path) => `http://localhost:3000${path}`;

test.each([
  ["/orders?_rsc=1x2y", [], "route"],
  ["/shop/_next/data/dev/orders.json", [], "route"],
  ["/orders", ["Next-Action"], "route"],
  ["/orders/__data.json?x-sveltekit-invalidated=01", [], "route"],
  ["/orders/_payload.json", [], "route"],
  ["/orders.data", [], "route"],
  ["/orders?_data=routes%2Forders", [], "route"],
  ["/orders/q-data.json", [], "route"],
  ["/orders", ["x-inertia"], "route"],
  ["/__manifest?p=/orders", [], "code"],
  ["/@fs/home/app/a.js", [], "code"],
  ["/main.1a2b.hot-update.json", [], "code"],
  ["/_nuxt/builds/meta/dev.json", [], "code"],
  ["/sql.wasm?v=2", [], "code"],
  ["/socket.io/?EIO=4&transport=polling&t=1", [], "poll"],
  ["/stomp/123/ab_cd/xhr_streaming?t=1", [], "poll"],
  ["/live/longpoll?token=1", [], "poll"],
  ["/Listen/channel?VER=8&TYPE=xmlhttp", [], "poll"],
  ["/livereload/123/456", [], "reload"],
  ["/api/orders", ["authorization"], "api"],
])("takes a request for %s with %j as %s", (path, headers, purpose) => {
  expect(classify({ url: at(path), headers })).toBe(purpose);
});

test.each([
  "/api/packages/esbuild",
  "/esbuild",
  "/api/plugins/livereload",
  "/api/packages/browser-sync/versions",
  "/api/search?q=/_next/",
  "/api/search?q=webpack-hmr",
  "/api/search?next=/a.wasm",
  "/api/longpolls",
  "/api/xhr",
  "/api/items?user_data=1",
])("takes %s, which only looks like a framework's, for the app's own", (path) => {
  expect(classify({ url: at(path), headers: [] })).toBe("api");
});

test.each([
  ["/?token=abc", ["vite-hmr"], "reload"],
  ["/_next/webpack-hmr?id=1", [], "reload"],
  ["/_next/hmr", [], "reload"],
  ["/__webpack_hmr", [], "reload"],
  ["/esbuild", [], "reload"],
  ["/livereload", [], "reload"],
  ["/api/builds/esbuild", [], "api"],
  ["/chat?room=livereload", ["graphql-ws"], "api"],
])("takes a socket or an event stream at %s with %j as %s", (path, protocols, purpose) => {
  expect(classify({ url: at(path), protocols })).toBe(purpose);
});

test("gives each round of a poll the same key", () => {
  const keys = ["/jobs/17/status?t=1", "/jobs/18/status?t=2", "/jobs/0a1b2c3d4e5f6a/status#x"].map(at).map(requestKey);
  expect(new Set(keys)).toEqual(new Set([at("/jobs/*/status")]));
  expect(requestKey(at("/jobs/open"))).not.toBe(requestKey(at("/jobs/done")));
});

test.each([
  ["/api/*", "/api/a/b?c=1", true],
  ["/api/me", "/api/me?fresh=1", true],
  ["/api/me?fresh=1", "/api/me", false],
  ["/api/me", "/v2/api/me", false],
  ["api/me", "/v2/api/me", true],
  ["/api/é", "/api/%C3%A9", true],
  ["/a.c", "/abc", false],
])("says whether the mock %s matches %s", (pattern, path, matches) => {
  expect(matchesMock(pattern, at(path))).toBe(matches);
});
