import type { CDPSession } from "playwright-core";

// Playwright does not export the protocol's types.
declare const session: CDPSession;
export type Snapshot = Awaited<ReturnType<typeof session.send<"DOMSnapshot.captureSnapshot">>>;

type SnapshotDocument = Snapshot["documents"][number];

/** One of its documents, with what reads the strings that it names by number. */
export function documentAt(
  snapshot: Snapshot,
  index: number,
): SnapshotDocument & { stringAt(at: number | undefined): string } {
  return { ...(snapshot.documents[index] as SnapshotDocument), stringAt: (at) => snapshot.strings[at ?? -1] ?? "" };
}

/** A property that few nodes have, by node. */
export function rare(data: { index: number[]; value: number[] } | undefined): Map<number, number> {
  return new Map(data?.index.map((node, at) => [node, data.value[at] as number]));
}
