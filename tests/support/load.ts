import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";

/** Runs busy loops until the test ends. */
export function busyCores(count = 2) {
  const burners = Array.from({ length: count }, () =>
    spawn(process.execPath, ["-e", "for (const end = Date.now() + 36e5; Date.now() < end; );"]),
  );
  onTestFinished(() => burners.forEach((burner) => void burner.kill()));
}
