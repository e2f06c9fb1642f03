// The prebuilt package declares its types under its own name, not under the alias that it is installed as.
declare module "node-pty" {
  export interface Pty {
    pid: number;
    ptsName?: string;
    fd?: number;
    onData(listener: (data: string | Buffer) => void): void;
    onExit(listener: (event: { exitCode: number; signal?: number }) => void): void;
    write(data: string | Buffer): void;
    resize(cols: number, rows: number, pixels?: { width: number; height: number }): void;
    kill(): void;
  }
  interface Options {
    name: string;
    cols: number;
    rows: number;
    cwd: string;
    encoding?: null;
    env: Record<string, string>;
  }
  export function spawn(file: string, args: string[] | string, options: Options): Pty;
}
