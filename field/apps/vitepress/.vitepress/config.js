import { text } from "node:stream/consumers";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** The site's two endpoints, served by its dev server. */
const api = {
  name: "api",
  configureServer({ middlewares }) {
    middlewares.use("/api/order", async (request, response) => {
      const { ship, size } = JSON.parse(await text(request));
      await pause(400);
      response.end(`Ordered a ${size} lantern for ${ship}`);
    });
    middlewares.use("/api/chat", async (_, response) => {
      response.writeHead(200, { "content-type": "text/plain", "x-content-type-options": "nosniff" });
      const start = Date.now();
      for (let word = 0; word <= 30; word++)
        await pause(start + word * 100 - Date.now()).then(() => response.write("ahoy "));
      response.end();
    });
  },
};

const pages = ["Product", "Order", "Chat"].map((name) => ({ text: name, link: `/${name.toLowerCase()}` }));

export default {
  title: "Harbour",
  cleanUrls: true,
  head: [
    [
      "style",
      {},
      ".product,.saved{padding:16px;color:white;background:#00994d}.saved{background:#1d4ed8}footer.end{padding:24px;background:#ff8800}form>*{margin:4px;padding:4px 8px!important;border:1px solid gray!important}",
    ],
  ],
  themeConfig: { nav: pages, sidebar: [{ text: "Guide", items: pages }], search: { provider: "local" } },
  vite: { plugins: [api] },
};
