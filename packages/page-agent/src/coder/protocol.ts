/** A `Packet` on its way from the page, with its bytes in base64. */
export interface SentPacket {
  data: string;
  isKey: boolean;
  timestamp: number;
  duration: number;
  config?: { codec: string; description?: string };
}

export interface Coder {
  configure(settings: {
    codec: string;
    width: number;
    height: number;
    fps: number;
    bitrate: number;
    quantizer?: number;
  }): Promise<boolean>;
  encode(
    patches: (readonly [offset: number, base64: string])[],
    timestamp: number,
    keyFrame: boolean,
  ): Promise<SentPacket[]>;
  flush(): Promise<SentPacket[]>;
  lengthOf(url: string): Promise<number>;
  sound(
    url: string,
    mix: { volume: number; fadeIn: number; fadeOut: number },
    duration: number,
    codecs: string[],
  ): Promise<SentPacket[] | undefined>;
}

declare global {
  var __teasrCoder: Coder;
}
