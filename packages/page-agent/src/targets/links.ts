import type { Changes } from "../changes.ts";
import { FRAMEWORKS } from "../frameworks/all.ts";

/** Every address that the page leads to, each with the text of its link. */
export async function findLinks(changes: Changes): Promise<[href: string, text: string][]> {
  const anchors = changes.all<HTMLAnchorElement>("a[href]:not([download]), area[href]");
  const routes = (await Promise.all(FRAMEWORKS.map(({ pages }) => pages?.() ?? []))).flat();
  const links = [
    ...anchors.map((anchor): [string, string] => [
      anchor.getAttribute("href") ?? "",
      anchor.textContent?.trim().slice(0, 40) ?? "",
    ]),
    // A route with a parameter names no one page.
    ...routes
      .filter((route) => !/[[*]|\/:|\/(_|api\/|(404|500)$)/.test(route))
      .map((route): [string, string] => [route, ""]),
  ];
  return links.flatMap(([href, text]): [string, string][] =>
    URL.canParse(href, document.baseURI) ? [[new URL(href, document.baseURI).href, text]] : [],
  );
}
