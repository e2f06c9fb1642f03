import type { Capturer, Picture, SceneContext } from "@teasr/take";

/** A surface that never changes. */
export function fixedCapturer(picture: Picture, { recorder }: SceneContext): Capturer {
  const pause = async (ms: number): Promise<void> => {
    recorder.now += ms;
  };
  return {
    steps: { wait: ({ duration, idle_timeout = duration }) => pause(Math.min(duration, idle_timeout)) },
    start: async () => {},
    pause,
    settle: async () => {},
    look: async () => void recorder.show(picture),
    still: async () => picture,
  };
}
