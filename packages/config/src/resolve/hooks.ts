import type { Hook, Hooks } from "../scene.ts";
import type { SceneSource } from "./source.ts";

export function resolveHooks({ written, at, resolver, slides }: SceneSource): Hooks {
  const isOfScenes = written.type === "reel" && !written.together && !slides;
  const hooksFor = (when: keyof Hooks): Hook[] =>
    (written.hooks?.[when] ?? []).flatMap((command, index) => {
      const source = [...at, "hooks", when, index];
      if (!(isOfScenes && when.endsWith("each")))
        return [{ command, source, folder: resolver.origins.folderOf(source) }];
      resolver.misfit(
        source,
        "a reel only joins the films of its parts, each of which runs its own hooks",
        "set it on a part",
      );
      return [];
    });
  return {
    before_all: hooksFor("before_all"),
    before_each: hooksFor("before_each"),
    after_each: hooksFor("after_each"),
    after_all: hooksFor("after_all"),
  };
}

/** The hooks of scenes that share a moment. One that several of them have runs once, and in each one's order. */
export function joinHooks(all: Hooks[]): Hooks {
  const join = (when: keyof Hooks): Hook[] => {
    // What is undone last is what all the scenes have in common.
    const turn = (hooks: Hook[]): Hook[] => (when.startsWith("after") ? hooks.toReversed() : hooks);
    const joined: Hook[] = [];
    for (const hooks of all) {
      const isNew = (own: Hook): boolean =>
        !joined.some(({ command, folder }) => command === own.command && folder === own.folder);
      joined.push(...turn(hooks[when]).filter(isNew));
    }
    return turn(joined);
  };
  return {
    before_all: join("before_all"),
    before_each: join("before_each"),
    after_each: join("after_each"),
    after_all: join("after_all"),
  };
}
