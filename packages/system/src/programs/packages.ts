import { existsSync, readFileSync } from "node:fs";
import { cachePath } from "../cache.ts";
import { withLog } from "../errors.ts";
import type { Owner } from "../process/owner.ts";
import { CONDA_FOLDER } from "./ffmpeg.ts";
import { which } from "./which.ts";

export type ProgramName = "browser" | "ffmpeg" | "Xvfb" | "Chromium";
export type Say = (message: string) => void;

interface PackageManager {
  program: string;
  needsRoot?: boolean;
  /** Run first, and allowed to fail. */
  refresh?: string;
  install: string[];
  packages: Partial<Record<ProgramName, string>>;
}

/** One way to get a program on this machine. */
export interface InstallOption {
  /** For a person to run. */
  line: string;
  /** Whether teasr can run it without asking for a password. */
  isAllowed: boolean;
  run(owner: Owner, say: Say): Promise<void>;
}

function managers(): PackageManager[] {
  // Ubuntu's Chromium is a snap, which does not run in a container.
  const isUbuntu =
    existsSync("/etc/os-release") && /^ID(_LIKE)?=.*ubuntu/m.test(readFileSync("/etc/os-release", "utf8"));
  const system = (
    program: string,
    install: string,
    [browser, ffmpeg, Xvfb, Chromium = browser]: (string | undefined)[],
  ): PackageManager => ({
    program,
    needsRoot: !["brew", "winget"].includes(program),
    install: install.split(" "),
    packages: { browser, ffmpeg, Xvfb, Chromium },
  });
  const debian = "chromium-headless-shell fonts-liberation fonts-noto-color-emoji";
  return [
    {
      ...system("apt-get", "install -y --no-install-recommends", [
        isUbuntu ? undefined : debian,
        "ffmpeg",
        "xvfb",
        isUbuntu ? undefined : "chromium",
      ]),
      refresh: "update",
    },
    system("dnf", "install -y", ["chromium liberation-sans-fonts", "/usr/bin/ffmpeg", "xorg-x11-server-Xvfb"]),
    system("pacman", "-S --needed --noconfirm", [
      "chromium ttf-liberation noto-fonts-emoji",
      "ffmpeg",
      "xorg-server-xvfb",
    ]),
    system("apk", "add", ["chromium font-liberation font-noto-emoji", "ffmpeg", "xvfb"]),
    system("brew", "install", [process.platform === "darwin" ? "--cask google-chrome" : undefined, "ffmpeg"]),
    system("winget", "install --exact --accept-package-agreements --accept-source-agreements --id", [
      "Google.Chrome",
      "Gyan.FFmpeg",
    ]),
    ...["micromamba", "mamba", "conda"].map((program) => ({
      program,
      install: ["create", "-y", "--override-channels", "-c", "conda-forge", "-p", cachePath(CONDA_FOLDER)],
      packages: { ffmpeg: "ffmpeg" },
    })),
  ];
}

/** What to put before a command that needs root. A CI runner's sudo asks for no password. */
export function asRoot(): string[] | undefined {
  if (process.getuid?.() === 0) return [];
  return process.env.GITHUB_ACTIONS && which("sudo") ? ["sudo", "-n"] : undefined;
}

/** From the package managers that the machine has, best first. */
export function installOptionsFor(name: ProgramName): InstallOption[] {
  return managers().flatMap(({ program, needsRoot, refresh, install, packages }): InstallOption[] => {
    const names = packages[name]?.split(" ");
    if (!names || !which(program)) return [];
    const prefix = needsRoot ? asRoot() : [];
    const commands = [...(refresh ? [[program, refresh]] : []), [program, ...install, ...names]];
    const sudo = needsRoot && prefix?.length !== 0 ? "sudo " : "";
    const line = commands
      .map((words) => sudo + words.map((word) => (/\s/.test(word) ? `"${word}"` : word)).join(" "))
      .join(" && ");
    async function run(owner: Owner, say: Say): Promise<void> {
      say(`running: ${line}`);
      for (const command of commands) {
        const child = await owner
          .family()
          .start([...(prefix ?? []), ...command], { env: { DEBIAN_FRONTEND: "noninteractive" } });
        if ((await child.exited) && command === commands.at(-1))
          throw new Error(withLog(`\`${line}\` failed`, child.log(5)));
      }
    }
    return [{ line, isAllowed: prefix !== undefined, run }];
  });
}

/** A sentence on how a person can get it. */
export function adviceFor(name: ProgramName): string {
  const [offer] = installOptionsFor(name);
  if (offer) return `To install it, run: ${offer.line}`;
  const source = {
    browser: "Chrome from https://www.google.com/chrome/",
    ffmpeg: "it from https://ffmpeg.org/download.html",
    Chromium: "Chrome from https://www.google.com/chrome/",
    Xvfb: "it with this system's package manager",
  };
  return `Install ${source[name]}`;
}
