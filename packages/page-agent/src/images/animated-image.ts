/** An image that moves, as a still one for any time. */
export interface AnimatedImage {
  /** When it comes to rest, if it does. */
  length: number;
  /** The frame for a time. Its `key` is the same for as long as it is. */
  frameAt(ms: number): { key: string; draw(): Promise<Blob> };
  /** In pixels, where it has any. */
  width?: number;
}

export function bytesOf(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
}
