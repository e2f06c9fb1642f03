import { isBlank, type Screen, type Typeface } from "@teasr/cells";
import { edgesOf } from "@teasr/compositor";
import type { TerminalScene } from "@teasr/config";
import { LIMITS } from "@teasr/config";
import type { Rect, Size } from "@teasr/encoder/frame";
import { which, withOwnPrograms } from "@teasr/system";
import { replacedScreen, type SceneContext } from "@teasr/take";
import { Activity } from "./activity.ts";
import { TerminalClock } from "./clock.ts";
import { Pacer } from "./pacer.ts";
import { Sampler } from "./sampler.ts";
import { cleanEnvironment } from "./shell/environment.ts";
import { Session } from "./shell/session.ts";

/** A running terminal, with the parts that film and time it. */
export interface TerminalParts {
  scene: TerminalScene;
  context: SceneContext;
  session: Session;
  activity: Activity;
  sampler: Sampler;
  clock: TerminalClock;
  pace: Pacer;
  /** What a picture shows, grown to at most `mostRows`. */
  screen(mostRows?: number): Screen;
  /** Cells, from 0, as pixels at scale 1. */
  boxOf(cells: Rect): Rect;
  /** The cursor's row, up to the cell after it. */
  lineBox(): Rect;
}

/** The emulator starts while the typeface is still `loading`. */
export async function startTerminal(
  written: TerminalScene,
  context: SceneContext,
  loading: Promise<Typeface>,
): Promise<TerminalParts> {
  const measuring = loading.then((typeface) => typeface.metrics(1));
  measuring.catch(() => {});
  const scene = written.fills.cols || written.fills.rows ? filling(written, await measuring) : written;
  const { owner } = context;
  const family = owner.family();
  const clean = cleanEnvironment(scene.environment ?? owner.environment);
  const env = { ...withOwnPrograms(clean, scene.folder, owner), ...scene.env, ...family.marker };
  const missing = scene.required.find((program) => !which(program, env.PATH));
  if (missing) throw new Error(`the scene needs \`${missing}\`, which is not on PATH. Install it.`);
  const session = await Session.open({
    ...scene,
    env,
    lines: linesOf(scene),
    warn: context.warn,
    cell: measuring,
  });
  session.whenStarted((pid) => void session.ended.then(family.adopt(pid)));
  context.recorder.madeWith.shell = session.kind;
  const read: TerminalParts["screen"] = (mostRows) => replacedScreen(session.emulator, scene.replace, mostRows);
  const screen = scene.command === undefined ? read : commandScreen(session, read);
  const fps = Math.max(scene.timing.fps, ...scene.outputs.map((output) => output.fps ?? 0));
  const sampler = new Sampler(session, context.recorder, 1000 / fps / 1.25, () =>
    screen(scene.fitsRows ? scene.maxRows : 0),
  );
  context.defer(async () => {
    sampler.stop();
    await session.close();
    await family.end({ signals: ["SIGHUP", "SIGTERM"], graceMs: 1000 });
  });
  if (context.secrets.isActive) {
    session.listeners.add((output) => {
      try {
        context.secrets.learnFromOutput(output);
      } catch (error) {
        sampler.failure ??= error;
      }
    });
  }
  const activity = new Activity(session, family);
  const clock = new TerminalClock(session, sampler, activity, context);
  const parts = { scene, session, activity, sampler, clock };

  const cell = await measuring;
  const boxOf = ({ x, y, width, height }: Rect): Rect => ({
    x: x * cell.width,
    y: y * cell.height,
    width: width * cell.width,
    height: height * cell.height,
  });
  const grown = (): number =>
    scene.fitsRows ? Math.max(0, Math.min(session.emulator.buffer.baseY, scene.maxRows - scene.rows)) : 0;
  const lineBox = (): Rect =>
    boxOf({
      x: 0,
      y: session.emulator.buffer.cursorY + grown(),
      width: session.emulator.buffer.cursorX + 2,
      height: 1,
    });
  return { ...parts, context, pace: new Pacer(parts, context), screen, boxOf, lineBox };
}

/** Each line that the script types. */
export function linesOf({ setup, steps }: TerminalScene): string[] {
  const typed = steps.map((step) => (step.type === "run" ? step.command : step.type === "type" ? step.text : ""));
  return [...setup, ...typed].flatMap((text) => text.trim().split(/\r?\n/));
}

/** Whether the film's timing comes from the script. A live terminal answers its caller as soon as it can instead. */
export function followsScript({ scene }: TerminalParts): boolean {
  return scene.clock === "controlled" && !scene.isLive;
}

/** The scene with as many columns and rows as its picture has room for. */
function filling(scene: TerminalScene, cell: Size): TerminalScene {
  const { look, fills } = scene;
  const { side, top } = edgesOf(look);
  const fit = (room: number, size: number, least: number): number => {
    if (room < 0)
      throw new Error(
        '"width" and "height" leave no room for text. Raise them, or lower the padding, margin or font size.',
      );
    return Math.max(least, Math.min(LIMITS.cells, Math.floor(room / size)));
  };
  return {
    ...scene,
    cols: fills.cols ? fit((look.width ?? 0) - 2 * (look.margin + side), cell.width, 2) : scene.cols,
    rows: fills.rows ? fit((look.height ?? 0) - 2 * look.margin - side - top, cell.height, 1) : scene.rows,
  };
}

/** A full-screen command would leave an empty screen behind when it exits, so its last one stays. */
function commandScreen(session: Session, read: TerminalParts["screen"]): TerminalParts["screen"] {
  const { emulator } = session;
  const isEmpty = ({ lines }: Screen): boolean => lines.every(isBlank);
  let lastFull: Screen | undefined;
  const keep = (): boolean => {
    const screen = emulator.isFullScreen ? read() : undefined;
    if (screen && !isEmpty(screen)) lastFull = screen;
    return false;
  };
  const { parser } = emulator.terminal;
  parser.registerCsiHandler({ prefix: "?", final: "l" }, ([mode]) => [47, 1047, 1049].includes(Number(mode)) && keep());
  parser.registerCsiHandler({ final: "J" }, ([part]) => (part === 2 || emulator.buffer.cursorY === 0) && keep());
  return (mostRows) => {
    const screen = read(mostRows);
    if (lastFull && !emulator.isFullScreen && isEmpty(screen)) return { ...lastFull, cursor: undefined };
    return session.exitStatus === undefined ? screen : { ...screen, cursor: undefined };
  };
}
