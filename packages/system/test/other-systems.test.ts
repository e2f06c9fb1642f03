import { readFileSync } from "node:fs";
import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { project } from "../../../tests/support/project.ts";

// Stand-ins for what macOS and Windows answer, written from their manuals: ps(1), taskkill, Win32_Process and MoveFileEx.
const { execFileSync, spawnSync, renameSync } = vi.hoisted(() => ({
  execFileSync: vi.fn(),
  spawnSync: vi.fn(),
  renameSync: vi.fn(),
}));
vi.mock("node:child_process", async (original) => ({ ...(await original()), execFileSync, spawnSync }));
vi.mock("node:fs", async (original) => ({ ...(await original()), renameSync }));

const MONDAY = "Mon Jan  7 09:00:00 2030";
const row = (pid, parent, group, state, terminal, command, start = MONDAY) =>
  `${pid} ${parent} ${group} ${state} ${terminal} ${start}     ${command}`;

async function familyOn(platform) {
  vi.spyOn(process, "platform", "get").mockReturnValue(platform);
  const kill = vi.spyOn(process, "kill").mockReturnValue(true);
  const { Family } = await import("../src/process/family.ts");
  return { family: new Family(["MARK", "1."], {}, { watch() {}, ended() {} }), kill };
}

beforeEach(() => {
  vi.resetModules();
  vi.resetAllMocks();
  onTestFinished(() => void vi.restoreAllMocks());
});

test("on macOS, finds a detached system program by its terminal, though ps hides its environment", async () => {
  const { family } = await familyOn("darwin");
  execFileSync.mockReturnValue(
    [
      row(1, 0, 1, "Ss", "??", "/sbin/launchd"),
      row(400, 1, 400, "Ss", "ttys001", "login -pf sam"),
      row(410, 400, 410, "S+", "ttys001", "sleep 5"),
      row(500, 450, 500, "Ss", "ttys004", "/bin/sh -c trap"),
      row(501, 500, 501, "S+", "ttys004", "bash -i"),
      row(520, 1, 519, "S", "ttys004", "sleep 1"),
      row(530, 1, 530, "Ss", "??", "node daemon.js MARK=1."),
      row(540, 501, 540, "Z", "ttys004", "<defunct>"),
    ].join("\n"),
  );
  family.adopt(500);
  expect(family.members().map(({ pid }) => pid)).toEqual([500, 501, 520, 530]);
});

test("on macOS, signals no process that was given the id of one that has ended", async () => {
  const { family, kill } = await familyOn("darwin");
  execFileSync.mockReturnValue(
    [row(500, 450, 500, "Ss", "??", "vite"), row(501, 500, 500, "S", "??", "esbuild")].join("\n"),
  );
  family.adopt(500);
  expect(family.members()).toHaveLength(2);
  const later = "Mon Jan  7 09:30:00 2030";
  execFileSync.mockReturnValue(
    [
      row(500, 1, 500, "Ss", "??", "Mail", later),
      row(501, 1, 501, "S", "??", "Notes", later),
      row(502, 500, 500, "S", "??", "helper", later),
    ].join("\n"),
  );
  await family.end({ graceMs: 0 });
  expect(kill.mock.calls.filter(([, signal]) => signal !== 0)).toEqual([]);
});

test("where ps is refused, asks once, claims to know nothing, and ends the process group", async () => {
  const { family, kill } = await familyOn("darwin");
  execFileSync.mockImplementation(() => {
    throw Object.assign(new Error("spawnSync ps EPERM"), { code: "EPERM" });
  });
  kill.mockImplementation((_, signal) => {
    if (signal === 0 && kill.mock.calls.some(([, sent]) => sent === "SIGTERM"))
      throw Object.assign(new Error("gone"), { code: "ESRCH" });
    return true;
  });
  family.adopt(500);
  expect([family.members(), family.members()]).toEqual([undefined, undefined]);
  await family.end();
  expect([execFileSync.mock.calls.length, kill.mock.calls]).toEqual([1, expect.arrayContaining([[-500, "SIGTERM"]])]);
});

test.each([
  ["false", false],
  ["true", true],
  ["execution error: (-2700)", true],
])("on macOS, reads %s as whether it may record the screen", async (answer, may) => {
  await familyOn("darwin");
  const { mayRecordScreen } = await import("../src/screen-permission.ts");
  const family = { start: async () => ({ exited: Promise.resolve(0), log: () => answer }), end: async () => {} };
  expect(await mayRecordScreen({ family: () => family })).toBe(may);
});

test("on Windows, sends taskkill only to a process that is still running", async () => {
  const { family } = await familyOn("win32");
  spawnSync.mockReturnValue({ status: 0 });
  family.adopt(4120)();
  family.adopt(7788);
  await family.end();
  expect(spawnSync.mock.calls.map(([program, args]) => [program, ...args].join(" "))).toEqual([
    "taskkill /pid 7788 /t /f",
  ]);
});

test("on Windows, ends the children of a process that died with teasr, and none of another that had its id", async () => {
  const { family } = await familyOn("win32");
  const now = vi.useFakeTimers({ toFake: ["Date"], now: new Date("2030-01-07T08:00:00Z") });
  onTestFinished(() => void vi.useRealTimers());
  const listing = [
    "0 0 ",
    "900 7788 2030-01-07T08:59:00.0000000+01:00",
    "901 7788 2030-01-07T09:00:00.0421230+01:00",
    "902 901 2030-01-07T09:00:01.0000000+01:00",
    "903 4120 2030-01-07T09:00:01.0000000+01:00",
    "904 7788 2030-01-07T09:05:01.0000000+01:00",
  ];
  spawnSync.mockImplementation((program, [, pid]) =>
    program === "powershell" ? { status: 0, stdout: listing.join("\r\n") } : { status: pid === "7788" ? 128 : 0 },
  );
  family.adopt(4120)();
  family.adopt(7788);
  now.setSystemTime(new Date("2030-01-07T08:05:00Z"));
  await family.end();
  const killed = spawnSync.mock.calls.flatMap(([program, [, pid]]) => (program === "taskkill" ? [pid] : []));
  expect(killed).toEqual(["7788", "901"]);
});

test("on Windows, keeps a program's path out of its script, which cmd reads in another code page", async () => {
  const p = project(undefined, {
    "José 100%/package.json": '{ "bin": { "hola": "señal.js" } }',
    "José 100%/señal.js": "",
  });
  await familyOn("win32");
  const { withOwnPrograms } = await import("../src/programs/own-programs.ts");
  const env = withOwnPrograms({}, p.path("José 100%"), { tempPath: () => p.temp });
  const script = readFileSync(`${env.PATH}/hola.cmd`, "latin1");
  expect(script.replace(/%(\w+)%/g, (_, name) => env[name])).toBe(`@node "${p.path("José 100%/señal.js")}" %*\r\n`);
});

test("on Windows, tries a rename again while the old file is locked, and then says who may hold it", async () => {
  await familyOn("win32");
  const { renameOver } = await import("../src/rename.ts");
  const locked = () => {
    throw Object.assign(new Error("EPERM: operation not permitted, rename"), { code: "EPERM" });
  };
  renameSync.mockImplementationOnce(locked).mockImplementationOnce(locked);
  renameOver("a", "demo.gif");
  expect(renameSync).toHaveBeenCalledTimes(3);
  renameSync.mockImplementation(locked);
  expect(() => renameOver("a", "demo.gif")).toThrow("demo.gif is open in another program");
});
