import { readdirSync, readlinkSync, statSync } from "node:fs";
import { readProc, statOf } from "./proc.ts";

/** Only Linux says what each thread of a process waits for. */
export const CAN_SEE_REST = process.platform === "linux";

export interface RestState {
  isBusy: boolean;
  /** Changes whenever a thread has run. */
  stamp: string;
  /** Of the process, and of the children that it has waited for. */
  cpuMs: number;
  /** The page faults of the children that it has waited for, which rise with each one, however short its life. */
  reaped: number;
}

export interface ThreadState {
  id: string;
  /** The kernel's letter: `S` is asleep, `R` runs or waits for a core, and `D` waits for a disk. */
  state: string;
  /** How often it has given up its core by itself. */
  sleeps: number;
  /** Not a number where the kernel does not count it. */
  runMs: number;
}

type SyscallKind = "read" | "child" | "watch" | "futex" | "sleep";

// Each call in which a thread may wait: its kind, its numbers on x64 and on arm64, and which argument is its timeout.
// A timeout in milliseconds is -1 for none, and one that is a pointer is 0.
const CALLS: [SyscallKind, number, number, [argument: number, none: "-1" | "0"]?][] = [
  ["read", 0, 63],
  ["read", 19, 65],
  ["child", 61, 260],
  ["child", 247, 95],
  ["child", 130, 133],
  ["watch", 7, -1, [2, "-1"]],
  ["watch", 271, 73, [2, "0"]],
  ["watch", 23, -1, [4, "0"]],
  ["watch", 270, 72, [4, "0"]],
  ["watch", 232, -1, [3, "-1"]],
  ["watch", 281, 22, [3, "-1"]],
  ["watch", 441, 441, [3, "0"]],
  ["futex", 202, 98, [3, "0"]],
  ["sleep", 35, 101],
  ["sleep", 230, 115],
];
const COLUMN = ({ x64: 1, arm64: 2 } as Record<string, 1 | 2 | undefined>)[process.arch];
const SIGALRM = 1n << 13n;
const TICK_MS = 10;

export function restOf(pid: number): RestState {
  const threads = threadsOf(pid);
  const [own, states] = [statOf(String(pid)), threads.map((thread) => statOf(thread)[0] ?? "")];
  const turnsOf = (thread: string): string =>
    readProc(`${thread}/status`)
      .match(/(?<=switches:\s)\d+/g)
      ?.join() ?? "";
  // One that has ended, even just now, is about to wake its parent.
  const isBusy =
    threads.length === 0 || states.some((state) => /^[RD]?$/.test(state)) || states.every((state) => state === "Z");
  return {
    isBusy,
    stamp: isBusy ? "" : threads.map((thread) => `${thread} ${turnsOf(thread)}`).join(),
    cpuMs: own.slice(11, 15).reduce((sum, ticks) => sum + Number(ticks), 0) * TICK_MS,
    reaped: Number(own[8] ?? 0),
  };
}

/**
 * Whether each thread is asleep as it is read. Weaker than two equal stamps from `restOf`: one may have run in between.
 */
export function isAsleep(pid: number): boolean {
  const threads = threadsOf(pid);
  return threads.length > 0 && threads.every((thread) => statOf(thread)[0] === "S");
}

/** How long its threads have run, or waited for a core. Undefined where the kernel does not count that. */
export function awakeMsOf(pid: number): number | undefined {
  const counts = threadsOf(pid).flatMap((thread) => readProc(`${thread}/schedstat`).match(/^\d+|\d+(?= )/g) ?? []);
  const ms = counts.reduce((sum, nanoseconds) => sum + Number(nanoseconds) / 1e6, 0);
  return ms > 0 ? ms : undefined;
}

export function threadStatesOf(pid: number): ThreadState[] {
  return threadsOf(pid).map((id) => {
    const status = readProc(`${id}/status`);
    return {
      id,
      state: /^State:\s*(\w)/m.exec(status)?.[1] ?? "",
      sleeps: Number(/^voluntary_ctxt_switches:\s*(\d+)/m.exec(status)?.[1] ?? 0),
      runMs: Number.parseInt(readProc(`${id}/schedstat`), 10) / 1e6,
    };
  });
}

/**
 * Whether anything but a key or another process of the scene could wake a process that rests: a timeout, a timer, a
 * socket or a watched file. When in doubt, it could. An interactive shell always listens for alarms, but sets none.
 */
export function mayWake(pid: number, isShell: boolean): boolean {
  if (statOf(String(pid))[0] === "T") return false;
  const calls = threadsOf(pid).map(callOf);
  if (calls.some((call) => !call || call.hasTimeout) || readProc(`${pid}/timers`)) return true;
  const caught = BigInt(`0x${/SigCgt:\s*(\w+)/.exec(readProc(`${pid}/status`))?.[1] ?? "2000"}`);
  if (caught & SIGALRM && !(isShell && calls[0]?.kind !== "read")) return true;
  if (calls.every((call) => call?.kind === "child" || call?.kind === "futex")) return false;
  try {
    return readdirSync(`/proc/${pid}/fd`).some((descriptor) => mayBringNews(pid, descriptor));
  } catch {
    return true;
  }
}

/** Whether a shell waits for its terminal, and not for a hook or for a command in its prompt. Undefined if unknown. */
export function awaitsTerminal(pid: number): boolean | undefined {
  if (!CAN_SEE_REST || !COLUMN || !readProc(`${pid}/syscall`)) return undefined;
  const call = callOf(String(pid));
  if (call?.kind === "read") return /^\/dev\/(pts\/|tty)/.test(targetOf(pid, String(Number(call.args[0]))));
  // A wait that SIGSTOP interrupted resumes as `restart_syscall`: 219 on x64, and 128 on arm64.
  return call ? call.kind === "watch" : /^(219|128) /.test(readProc(`${pid}/syscall`));
}

/** Whether a process is counting down, as `sleep` and `timeout` do. */
export function isCountingDown(pid: number): boolean {
  return (
    CAN_SEE_REST &&
    (callOf(String(pid))?.kind === "sleep" || readProc(`${pid}/timers`) !== "" || nameOf(pid) === "timeout")
  );
}

/** Empty where it is not known. */
export function nameOf(pid: number): string {
  return CAN_SEE_REST ? readProc(`${pid}/comm`).trim() : "";
}

function threadsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`).map((thread) => `${pid}/task/${thread}`);
  } catch {
    return [];
  }
}

function callOf(thread: string): { kind: SyscallKind; args: string[]; hasTimeout: boolean } | undefined {
  const [number = "", ...args] = readProc(`${thread}/syscall`).split(" ");
  const call = COLUMN && /^\d+$/.test(number) ? CALLS.find((one) => one[COLUMN] === Number(number)) : undefined;
  if (!call) return undefined;
  const [kind, , , timeout] = call;
  const given = timeout && BigInt(args[timeout[0]] ?? 1);
  const hasTimeout = timeout
    ? timeout[1] === "0"
      ? given !== 0n
      : BigInt.asIntN(32, given ?? 0n) >= 0n
    : kind === "sleep";
  return { kind, args, hasTimeout };
}

function mayBringNews(pid: number, descriptor: string): boolean {
  const target = targetOf(pid, descriptor);
  if (/^(pipe:|\/dev\/(pts\/|ptmx$|tty$|null$|u?random$)|anon_inode:\[(event(fd|poll)|signalfd|pidfd)\])/.test(target))
    return false;
  if (target.includes("timerfd")) return !/it_value: \(0, 0\)/.test(readProc(`${pid}/fdinfo/${descriptor}`));
  if (target.includes("inotify")) return readProc(`${pid}/fdinfo/${descriptor}`).includes("inotify wd:");
  const file = target.startsWith("/") ? statSync(`/proc/${pid}/fd/${descriptor}`) : undefined;
  return !(file?.isFile() || file?.isDirectory());
}

function targetOf(pid: number, descriptor: string): string {
  try {
    return readlinkSync(`/proc/${pid}/fd/${descriptor}`);
  } catch {
    return "";
  }
}
