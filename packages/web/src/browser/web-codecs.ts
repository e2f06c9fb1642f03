import { readFileSync } from "node:fs";
import type { Packet, WebCodecs } from "@teasr/encoder";
import type { SentPacket } from "@teasr/page-agent";
import { assetPath, readInput } from "@teasr/system";
import type { Browser } from "playwright-core";

// WebCodecs needs a secure origin. Nothing listens at this one: teasr answers its requests itself.
const ORIGIN = "http://teasr.localhost";
const CALL_MS = 120_000;

/** Opens a page that encodes one video. */
export async function openCoder(browser: Browser): ReturnType<WebCodecs["open"]> {
  const context = await browser.newContext();
  const page = await context.newPage();
  await context.route(`${ORIGIN}/`, (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(ORIGIN);
  await page.evaluate(readFileSync(assetPath("coder.js"), "utf8"));
  const close = (): Promise<void> => context.close().catch(() => {});

  function bounded<Result>(call: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const fail = (reason: string): void =>
        reject(new Error(`the browser could not encode the video: ${reason}. Install ffmpeg with \`teasr setup\`.`));
      const timer = setTimeout(() => fail("it stopped answering"), CALL_MS);
      call
        .then(resolve, (error: Error) => fail(error.message.split("\n")[0]?.replace(/^page\.evaluate: /, "") ?? ""))
        .finally(() => clearTimeout(timer));
    });
  }

  async function served(file: string): Promise<string> {
    const [url, body] = [`${ORIGIN}/sound`, await readInput(file)];
    await context.route(url, (route) => route.fulfill({ body }));
    return url;
  }
  return {
    configure: (settings) => bounded(page.evaluate((own) => __teasrCoder.configure(own), settings)),
    async encode(patches, timestamp, isKey) {
      const sent = patches.map(
        ([offset, { buffer, byteOffset, length }]) =>
          [offset, Buffer.from(buffer, byteOffset, length).toString("base64")] as const,
      );
      return (
        await bounded(page.evaluate((args) => __teasrCoder.encode(...args), [sent, timestamp, isKey] as const))
      ).map(received);
    },
    flush: async () => (await bounded(page.evaluate(() => __teasrCoder.flush()))).map(received),
    lengthOf: async (file) => bounded(page.evaluate((url) => __teasrCoder.lengthOf(url), await served(file))),
    async sound({ file, ...mix }, duration, codecs) {
      const url = await served(file);
      return (
        await bounded(page.evaluate((args) => __teasrCoder.sound(...args), [url, mix, duration, codecs] as const))
      )?.map(received);
    },
    close,
  };
}

function received({ data, config, ...times }: SentPacket): Packet {
  const description = config?.description === undefined ? undefined : Buffer.from(config.description, "base64");
  return { ...times, data: Buffer.from(data, "base64"), config: config && { codec: config.codec, description } };
}
