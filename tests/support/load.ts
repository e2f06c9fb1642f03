import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";

/** Runs busy loops until the test ends, or until the returned function is called. */
export function busyCores(count = 2) {
  const burners = Array.from({ length: count }, () =>
    spawn(process.execPath, ["-e", "for (const end = Date.now() + 36e5; Date.now() < end; );"]),
  );
  const stop = () => burners.forEach((burner) => void burner.kill());
  onTestFinished(stop);
  return stop;
}
