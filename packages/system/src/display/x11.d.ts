declare module "x11" {
  export interface Client {
    on(event: "error" | "end", listener: (error?: Error) => void): void;
    on(event: "event", listener: (event: object) => void): void;
    AllocID(): number;
    terminate(): void;
    atoms: Record<string, number>;
  }
  export interface Display {
    client: Client;
    screen: { root: number; pixel_width: number; pixel_height: number }[];
    min_keycode: number;
    max_keycode: number;
  }
  const x11: {
    createClient(
      options: { display: string; auth?: { name: string; data: string } },
      done: (error: Error | undefined, display: Display) => void,
    ): Client;
  };
  export default x11;
}
