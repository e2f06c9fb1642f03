import { describe, expect, test } from "vitest";
import { busyCores } from "../tests/support/load.ts";
import { once } from "../tests/support/once.ts";
import { judge, witness } from "../tests/support/witness.ts";
import { APPS, app, CHAT, SCENES, VIEWPORT } from "./apps.ts";
import { keepPictures } from "./keep.ts";
import { whileServing } from "./servers.ts";

const FLOW = { scenes: [...SCENES, CHAT].map((scene) => ({ viewport: VIEWPORT, ...scene })) };

for (const name of APPS)
  describe(name, () => {
    // The witness always plays on an idle machine, where it is surest.
    const records = once(async () => {
      const { server } = await app(name, []);
      return whileServing(server, () => witness(server.url, FLOW));
    });

    for (const load of ["idle", "busy"])
      test(`agrees with its witness when ${load}`, async () => {
        const plain = await records();
        if (load === "busy") busyCores(4);
        const { p, differences, warnings } = await judge((await app(name, [])).server, FLOW, plain);
        keepPictures(p, `${name}-${load}`);
        expect({ differences, warnings }).toEqual({ differences: [], warnings: [] });
      });
  });
