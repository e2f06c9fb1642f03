type Callback = IntersectionObserverCallback;

/** While a whole page is pictured, what has come into view is not told that it has left, or it might hide again. */
export class Intersections {
  private withheld:
    | Map<IntersectionObserver, { callback: Callback; entries: Map<Element, IntersectionObserverEntry> }>
    | undefined;

  constructor() {
    const intersections = this;
    window.IntersectionObserver = new Proxy(IntersectionObserver, {
      construct(target, [callback, ...rest]: [Callback, ...unknown[]], newTarget) {
        const filtered: Callback = (entries, observer) => {
          const told = intersections.filter(entries, observer, callback);
          if (told.length > 0) callback.call(observer, told, observer);
        };
        return Reflect.construct(target, [typeof callback === "function" ? filtered : callback, ...rest], newTarget);
      },
    });
  }

  /** Returns what ends it, and tells the page what it missed. */
  keep(): () => void {
    const withheld: NonNullable<Intersections["withheld"]> = new Map();
    this.withheld = withheld;
    return () => {
      this.withheld = undefined;
      for (const [observer, { callback, entries }] of withheld)
        if (entries.size > 0) queueMicrotask(() => callback.call(observer, [...entries.values()], observer));
    };
  }

  private filter(
    entries: IntersectionObserverEntry[],
    observer: IntersectionObserver,
    callback: Callback,
  ): IntersectionObserverEntry[] {
    if (!this.withheld) return entries;
    const own = this.withheld.get(observer) ?? { callback, entries: new Map() };
    this.withheld.set(observer, own);
    return entries.filter((entry) => {
      // A marker with no height shows nothing itself, and an endless list needs to hear that it has gone.
      const isKept = !entry.isIntersecting && entry.boundingClientRect.height > 1;
      if (isKept) own.entries.set(entry.target, entry);
      else own.entries.delete(entry.target);
      return !isKept;
    });
  }
}
