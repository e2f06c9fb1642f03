import { CHOSEN, type Picker, PLATE, Popup, part, setValue } from "./layer.ts";

const DAY_MS = 86_400_000;
const CELL = "width:30px;height:26px;line-height:26px;text-align:center;border-radius:4px;";
const KEYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };

/** The month that a date field opens. Days are midnights in UTC. */
export class Calendar implements Picker {
  readonly popup: Popup;
  private day: number;
  private readonly actions = new Map<EventTarget, () => boolean>();
  private pointed: HTMLElement | undefined;

  constructor(private readonly field: HTMLInputElement) {
    const now = new Date();
    this.day = field.value
      ? Date.parse(field.value.slice(0, 10))
      : Date.UTC(now.getFullYear(), now.getMonth(), now.getDate());
    this.popup = new Popup(field, `${PLATE}padding:8px;display:grid;grid-template-columns:repeat(7,30px)`);
    this.draw();
  }

  point(target: EventTarget | undefined): void {
    if (this.pointed) this.pointed.style.boxShadow = "";
    this.pointed = target && this.actions.has(target) ? (target as HTMLElement) : undefined;
    if (this.pointed) this.pointed.style.boxShadow = `inset 0 0 0 1px ${CHOSEN.background}`;
  }

  click(target: EventTarget | undefined): boolean {
    return (target && this.actions.get(target)?.()) ?? false;
  }

  key(key: string): boolean | undefined {
    if (key === "Enter") return this.choose(this.day);
    if (key === "PageUp" || key === "PageDown") return this.turn(key === "PageUp" ? -1 : 1);
    if (!KEYS[key]) return undefined;
    this.day += KEYS[key] * DAY_MS;
    this.draw();
    return false;
  }

  private draw(): void {
    const { element } = this.popup;
    const format = (day: number, options: Intl.DateTimeFormatOptions): string =>
      new Date(day).toLocaleDateString(undefined, { ...options, timeZone: "UTC" });
    element.replaceChildren();
    this.actions.clear();
    const title = format(this.day, { month: "long", year: "numeric" });
    part(element, "grid-column:span 5;font-weight:bold;line-height:26px;padding-inline-start:6px", title);
    this.actions.set(part(element, `${CELL}font-size:18px`, "‹"), () => this.turn(-1));
    this.actions.set(part(element, `${CELL}font-size:18px`, "›"), () => this.turn(1));
    const first = new Date(this.day).setUTCDate(1);
    const locale = new Intl.Locale(navigator.language) as { getWeekInfo?(): { firstDay: number } };
    const start = first - ((new Date(first).getUTCDay() + 7 - (locale.getWeekInfo?.().firstDay ?? 7)) % 7) * DAY_MS;
    for (let at = 0; at < 7; at++)
      part(element, `${CELL}opacity:.6`, format(start + at * DAY_MS, { weekday: "narrow" }));
    // The days of other months are left out, so that a step can name a day by its number.
    for (let day = start; day < first || new Date(day).setUTCDate(1) === first; day += DAY_MS) {
      const cell = part(
        element,
        `${CELL}opacity:${this.allows(day) ? 1 : 0.35}`,
        day < first ? "" : String(new Date(day).getUTCDate()),
      );
      if (day === this.day) Object.assign(cell.style, CHOSEN);
      if (day >= first && this.allows(day)) this.actions.set(cell, () => this.choose(day));
    }
    this.popup.place();
  }

  private allows(day: number): boolean {
    const [min, max] = [this.field.min, this.field.max].map((limit) => Date.parse(limit.slice(0, 10)));
    return !(day < Number(min) || day > Number(max));
  }

  private turn(months: number): boolean {
    const date = new Date(this.day);
    const last = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months + 1, 0));
    this.day = last.setUTCDate(Math.min(date.getUTCDate(), last.getUTCDate()));
    this.draw();
    return false;
  }

  private choose(day: number): boolean {
    const { field } = this;
    const time = field.type === "date" ? "" : field.value.slice(10) || "T00:00";
    if (this.allows(day)) setValue(field, new Date(day).toISOString().slice(0, 10) + time);
    return this.allows(day);
  }
}
