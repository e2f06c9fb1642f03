type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Runs `around` in place of a method, if this browser has it. */
export function patchMethod(
  owner: object | undefined,
  name: string,
  around: (call: () => unknown, self: unknown, args: unknown[]) => unknown,
): void {
  const original = owner && (Object.getOwnPropertyDescriptor(owner, name)?.value as Method | undefined);
  if (typeof original !== "function") return;
  const apply = (target: Method, self: unknown, args: unknown[]): unknown =>
    around(() => Reflect.apply(target, self, args), self, args);
  Reflect.set(owner as object, name, new Proxy(original, { apply }));
}

export function patchConstructor<Instance>(name: string, onNew: (instance: Instance, args: unknown[]) => void): void {
  const original = Reflect.get(window, name) as (new (...args: unknown[]) => object) | undefined;
  if (!original) return;
  const construct: ProxyHandler<typeof original>["construct"] = (target, args, newTarget) => {
    const instance = Reflect.construct(target, args, newTarget);
    onNew(instance as Instance, args);
    return instance;
  };
  original.prototype.constructor = new Proxy(original, { construct });
  Reflect.set(window, name, original.prototype.constructor);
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
  return { get: (self) => own?.get?.call(self), set: (self, value) => own?.set?.call(self, value) };
}
