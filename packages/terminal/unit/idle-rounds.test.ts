import { expect, test } from "vitest";
import { IdleRounds } from "../src/idle-rounds.ts";

const ticker = (poll) => ({ state: "R", sleeps: poll, runMs: poll * 0.2 });

test.each([
  ["sleeps", () => ({ state: "S", sleeps: 1, runMs: 5 }), 10],
  ["ticks too, at half the rate", (poll) => ticker(Math.floor(poll / 2)), 5],
  ["has yet to get a core", () => ({ state: "R", sleeps: 1, runMs: 5 }), 0],
  ["works between short sleeps", (poll) => ({ state: "R", sleeps: poll, runMs: poll * 8 }), 0],
  ["reads from a disk", (poll) => ({ ...ticker(poll), state: "D" }), 0],
  ["is a new one each time", (poll) => ({ ...ticker(poll), id: `${poll}` }), 0],
])("counts the idle rounds of a starved ticker whose other thread %s", (_, other, expected) => {
  const rounds = new IdleRounds();
  const ended = Array.from({ length: 11 }, (_, poll) =>
    rounds.add({
      at: poll * 50,
      events: "",
      threads: [
        { id: "a", ...ticker(poll) },
        { id: "b", ...other(poll) },
      ],
    }),
  );
  expect(ended.filter(Boolean)).toHaveLength(expected);
});
