import { type Bitmap, intersect, isEmpty, pixelsOf, type Rect } from "@teasr/encoder/frame";
import type { XConnection } from "@teasr/system";
import type { Desktop, DesktopArea, DesktopWindow } from "./desktop.ts";

const [VIEWABLE, INPUT_OUTPUT, Z_PIXMAP, REVERT_TO_POINTER] = [2, 1, 2, 1];

/** An X display. It walks the window tree itself, since a list of windows is otherwise a window manager's to keep. */
export class XDesktop implements Desktop {
  private focused: number | undefined;

  constructor(
    private readonly x: XConnection,
    private readonly isPrivate: boolean,
    private readonly scale: number,
  ) {}

  async displays(): Promise<DesktopArea[]> {
    type Xinerama = { QueryScreens(done: (error: unknown, screens?: Rect[]) => void): void };
    const xinerama = (await this.x.ask("require", "xinerama").catch(() => undefined)) as Xinerama | undefined;
    const screens = await new Promise<Rect[] | undefined>((resolve) =>
      xinerama ? xinerama.QueryScreens((_, all) => resolve(all)) : resolve([]),
    );
    return (screens?.length ? screens : [this.whole()]).map((screen) => ({
      ...screen,
      id: this.x.root,
      scale: this.scale,
    }));
  }

  windows(): Promise<DesktopWindow[]> {
    return this.windowsUnder(this.x.root, 3);
  }

  /** Does what a window manager would, on a display that has none: keeps the newest window in view, with the focus. */
  async manage(): Promise<void> {
    const [top] = await this.windows();
    if (!top || top.id === this.focused) return;
    this.focused = top.id;
    const { width, height } = this.whole();
    const [x, y] = [Math.max(0, Math.min(top.x, width - top.width)), Math.max(0, Math.min(top.y, height - top.height))];
    if (x !== top.x || y !== top.y) this.x.tell("ConfigureWindow", top.id, { x, y });
    this.x.tell("SetInputFocus", top.id, REVERT_TO_POINTER);
  }

  async grab(view: DesktopArea): Promise<Bitmap> {
    const { x, y, width, height } = intersect(view, this.whole());
    if (isEmpty({ width, height })) throw new Error("the window is off the screen");
    // On a private display the root has menus in it too. On the user's own it may have other apps' windows.
    const [source, left, top] =
      this.isPrivate || view.id === this.x.root ? [this.x.root, x, y] : [view.id, x - view.x, y - view.y];
    const { depth, data } = await this.x.ask("GetImage", Z_PIXMAP, source, left, top, width, height, 0xffffffff);
    if (depth !== 24 && depth !== 32)
      throw new Error(`the display has ${depth}-bit colour, and teasr needs 24. Set "virtual = true".`);
    const bitmap = { width, height, data: new Uint8Array(data.subarray(0, width * height * 4)) };
    const pixels = pixelsOf(bitmap);
    for (let at = 0; at < pixels.length; at++) {
      const bgr = pixels[at] as number;
      pixels[at] = 0xff000000 | ((bgr & 0xff) << 16) | (bgr & 0xff00) | ((bgr >> 16) & 0xff);
    }
    return bitmap;
  }

  private whole(): Rect {
    const [screen] = this.x.display.screen;
    return { x: 0, y: 0, width: screen?.pixel_width ?? 0, height: screen?.pixel_height ?? 0 };
  }

  /** An app's window is the first with a name, under any frames that a window manager put around it. */
  private async windowsUnder(parent: number, depth: number): Promise<DesktopWindow[]> {
    const { children } = await this.x.ask("QueryTree", parent);
    const describe = async (id: number): Promise<DesktopWindow[]> => {
      const { mapState, overrideRedirect, klass } = await this.x.ask("GetWindowAttributes", id);
      if (mapState !== VIEWABLE || overrideRedirect || klass !== INPUT_OUTPUT) return [];
      const [utf8Name, name, classes, pid] = await Promise.all(
        ["_NET_WM_NAME", "WM_NAME", "WM_CLASS", "_NET_WM_PID"].map((key) => this.property(id, key)),
      );
      const title = utf8Name?.toString() || name?.toString("latin1") || "";
      if (!title && !classes?.length) return depth > 0 ? this.windowsUnder(id, depth - 1) : [];
      const [{ width, height }, { destX, destY }] = await Promise.all([
        this.x.ask("GetGeometry", id),
        this.x.ask("TranslateCoordinates", id, this.x.root, 0, 0),
      ]);
      const app = classes?.toString().split("\0").filter(Boolean).at(-1) ?? "";
      const owner = pid?.length === 4 ? pid.readUInt32LE() : undefined;
      return width > 1 && height > 1
        ? [{ id, x: destX, y: destY, width, height, scale: this.scale, title, app, pid: owner }]
        : [];
    };
    // A window may close between one question and the next.
    return (await Promise.all(children.toReversed().map((id) => describe(id).catch(() => [])))).flat();
  }

  private async property(window: number, name: string): Promise<Buffer> {
    return (await this.x.ask("GetProperty", 0, window, await this.x.ask("InternAtom", false, name), 0, 0, 1024)).data;
  }
}
