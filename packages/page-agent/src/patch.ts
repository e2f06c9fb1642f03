type Method = (this: unknown, ...args: unknown[]) => unknown;

const stay = new AbortController();
/** Aborts when the agent leaves a page that is the user's own. */
export const staying: AbortSignal = stay.signal;
export const CAPTURE = { capture: true, signal: staying };
const undoings: (() => void)[] = [];

/** Undoes every patch, the last first, and removes every listener that has `staying` as its signal. */
export function unpatchAll(): void {
  stay.abort();
  for (const undo of undoings.splice(0).reverse()) undo();
}

/** If the page has patched over it meanwhile, the patch stays, and does nothing any more. */
function replace(owner: object, name: string, value: unknown): void {
  const original: unknown = Reflect.get(owner, name);
  Reflect.set(owner, name, value);
  undoings.push(() => Reflect.get(owner, name) === value && Reflect.set(owner, name, original));
}

/** Runs `around` in place of a method, if this browser has it. */
export function patchMethod(
  owner: object | undefined,
  name: string,
  around: (call: () => unknown, self: unknown, args: unknown[]) => unknown,
): void {
  const original = owner && (Object.getOwnPropertyDescriptor(owner, name)?.value as Method | undefined);
  if (typeof original !== "function") return;
  const apply = (target: Method, self: unknown, args: unknown[]): unknown =>
    staying.aborted ? Reflect.apply(target, self, args) : around(() => Reflect.apply(target, self, args), self, args);
  replace(owner as object, name, new Proxy(original, { apply }));
}

export function patchConstructor<Instance>(name: string, onNew: (instance: Instance, args: unknown[]) => void): void {
  const original = Reflect.get(window, name) as (new (...args: unknown[]) => object) | undefined;
  if (!original) return;
  const construct: ProxyHandler<typeof original>["construct"] = (target, args, newTarget) => {
    const instance = Reflect.construct(target, args, newTarget);
    if (!staying.aborted) onNew(instance as Instance, args);
    return instance;
  };
  const patched = new Proxy(original, { construct });
  replace(original.prototype, "constructor", patched);
  replace(window, name, patched);
}

/** Replaces a property's accessors, and returns the browser's own. */
export function patchProperty<Self, Value>(
  owner: Self,
  name: string,
  get: (self: Self) => Value,
  set?: (self: Self, value: Value) => void,
): { get(self: Self): Value; set(self: Self, value: Value): void } {
  const own = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, {
    ...own,
    get(this: Self) {
      return get(this);
    },
    ...(set && {
      set(this: Self, value: Value) {
        set(this, value);
      },
    }),
  });
  if (own) undoings.push(() => Object.defineProperty(owner, name, own));
  return { get: (self) => own?.get?.call(self), set: (self, value) => own?.set?.call(self, value) };
}
