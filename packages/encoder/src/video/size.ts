/** The width of an MP4 or a WebM. */
export async function videoWidthOf(file: Uint8Array): Promise<number | undefined> {
  const { BufferSource, Input, MP4, WEBM } = await import("mediabunny");
  const input = new Input({ source: new BufferSource(file), formats: [MP4, WEBM] });
  return (await input.getPrimaryVideoTrack())?.displayWidth;
}
