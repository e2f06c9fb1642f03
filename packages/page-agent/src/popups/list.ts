import { announce, CHOSEN, type Picker, PLATE, Popup, part, setValue } from "./layer.ts";

/** The list of a `<select>`, or the suggestions of an input with a `<datalist>`. */
export class List implements Picker {
  readonly popup: Popup;
  private readonly rows = new Map<HTMLOptionElement, HTMLElement>();
  private current: HTMLOptionElement | undefined;
  private isMovedByKey = false;
  private typed = { text: "", at: 0 };

  constructor(
    private readonly field: HTMLSelectElement | HTMLInputElement,
    options: HTMLOptionElement[],
  ) {
    this.popup = new Popup(
      field,
      `${PLATE}padding:4px;overflow-y:auto;scrollbar-width:none;white-space:nowrap;max-width:100vw`,
    );
    const { fontFamily, fontSize, backgroundColor, color } = getComputedStyle(field);
    const { element } = this.popup;
    Object.assign(element.style, { fontFamily, fontSize, minWidth: `${field.getBoundingClientRect().width}px` });
    // As in Chromium, a select that has colours of its own passes them on.
    if (/^rgb\(/.test(backgroundColor) && !/^rgb\((239, 239, 239|107, 107, 107)/.test(backgroundColor))
      Object.assign(element.style, { backgroundColor, color });
    let group: Element | null = null;
    for (const option of options) {
      const own = option.closest("optgroup");
      if (own && own !== group) part(element, "padding:3px 8px;font-weight:bold", own.label);
      group = own;
      const css = `padding:3px 8px;border-radius:3px;min-height:1lh;padding-inline-start:${own ? 20 : 8}px;opacity:${option.matches(":disabled") ? 0.45 : 1}`;
      this.rows.set(option, part(element, css, option.label || option.value));
    }
    this.popup.place();
    if (field instanceof HTMLSelectElement) this.mark(field.selectedOptions[0], true);
  }

  /** Scrolls to an option, and gives its place in the window. */
  reveal(option: HTMLOptionElement | undefined): DOMRect | undefined {
    const [row, { element }] = [option && this.rows.get(option), this.popup];
    if (!row) return undefined;
    const [top, bottom] = [row.offsetTop - 4, row.offsetTop + row.offsetHeight + 4 - element.clientHeight];
    element.scrollTop = Math.min(top, Math.max(bottom, element.scrollTop));
    return row.getBoundingClientRect();
  }

  point(target: EventTarget | undefined): void {
    const option = this.optionAt(target);
    if (option) this.mark(option, false);
  }

  click(target: EventTarget | undefined): boolean {
    const option = this.optionAt(target);
    if (option) this.choose(option);
    return option !== undefined;
  }

  key(key: string): boolean | undefined {
    const usable = [...this.rows.keys()].filter((option) => !option.matches(":disabled"));
    const [at, isSelect] = [usable.indexOf(this.current as HTMLOptionElement), this.field instanceof HTMLSelectElement];
    if (key === "Enter" && (isSelect || this.current)) {
      this.choose(this.current);
      return true;
    }
    const moves: Record<string, number> = { ArrowDown: at + 1, ArrowUp: at - 1 };
    if (isSelect) Object.assign(moves, { Home: 0, End: usable.length, PageDown: at + 10, PageUp: at - 10 });
    const to = moves[key] ?? (isSelect && [...key].length === 1 ? this.search(key, usable, at) : undefined);
    if (to === undefined) return undefined;
    this.mark(usable[Math.max(0, Math.min(usable.length - 1, to))], true);
    this.isMovedByKey = isSelect;
    return false;
  }

  leave(): void {
    if (this.isMovedByKey) this.choose(this.current);
  }

  private search(key: string, usable: HTMLOptionElement[], at: number): number {
    const now = performance.now();
    this.typed = { text: (now - this.typed.at < 1000 ? this.typed.text : "") + key.toLowerCase(), at: now };
    const found = usable.findIndex(({ label }) => label.toLowerCase().startsWith(this.typed.text));
    return found < 0 ? at : found;
  }

  private optionAt(target: EventTarget | undefined): HTMLOptionElement | undefined {
    return [...this.rows].find(([option, row]) => row === target && !option.matches(":disabled"))?.[0];
  }

  private mark(option: HTMLOptionElement | undefined, scrolls: boolean): void {
    for (const [own, { style }] of this.rows)
      if (own === option || own === this.current)
        Object.assign(style, own === option ? CHOSEN : { background: "", color: "" });
    this.current = option;
    if (scrolls) this.reveal(option);
  }

  private choose(option: HTMLOptionElement | undefined): void {
    const { field } = this;
    this.isMovedByKey = false;
    if (option && field instanceof HTMLInputElement) setValue(field, option.value);
    if (!option || field instanceof HTMLInputElement || option.selected) return;
    field.selectedIndex = option.index;
    announce(field);
  }
}

export function listOf(field: HTMLSelectElement | HTMLInputElement): List | undefined {
  const typed = field.value.toLowerCase();
  const options =
    field instanceof HTMLSelectElement
      ? [...field.options].filter((option) => !option.hidden && option.style.display !== "none")
      : [...(field.list?.options ?? [])].filter(({ value, label }) =>
          `${value}\n${label}`.toLowerCase().includes(typed),
        );
  return options.length > 0 ? new List(field, options) : undefined;
}
