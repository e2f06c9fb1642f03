import { isAbsolute, relative, sep } from "node:path";
import type { Table, WebScene } from "@teasr/config";
import type { FieldEdit, PageView, PointerTarget, UserAction } from "@teasr/page-agent";
import { Secrets } from "@teasr/take";
import { fragileSelectorWarning, shortUrl, waitForChange } from "./changes.ts";
import { withoutSecrets } from "./conceal.ts";

const REPEAT_MS = 120;

/** A `type` step that further edits may add to. */
interface Typing {
  step: Table & { text: string };
  field?: string;
  /** The field's text before the step's own, and after its last edit. */
  base: string;
  after: string;
  isSecret: boolean;
}

/** Turns what a person does in a window into steps. */
export class StepBuilder {
  readonly warnings = new Set<string>();
  readonly secrets: Secrets;
  private readonly steps: Table[] = [];
  /** Each step that types a password, with its field. */
  private readonly passwords = new Map<Typing["step"], string | undefined>();
  /** The page as it was last seen. */
  now: PageView | undefined;
  private before: PageView | undefined;
  private typing: Typing | undefined;
  /** The field that the last step clicked in, and the one whose caret is known to be at the end of this text. */
  private clicked: string | undefined;
  private caret: { field: string; after: string } | undefined;
  private url: string;

  constructor(private readonly scene: WebScene) {
    [this.secrets, this.url] = [new Secrets(scene.redact), scene.url];
  }

  add(action: UserAction): void {
    const last = this.steps.at(-1);
    switch (action.kind) {
      case "view":
        [this.now, this.url] = [action.view, action.view.url];
        return;
      case "click":
        for (const hover of action.hovers) this.act({ type: "hover", ...this.targetOf(hover) });
        this.act({
          type: "click",
          ...this.targetOf(action.aim),
          button: [undefined, "middle", "right"][action.button],
        });
        [this.clicked, this.caret] = [action.field, undefined];
        return;
      case "double-click":
        if (last?.type !== "click") return;
        // The first click may have brought something into view.
        if (this.steps.at(-2)?.type === "wait-for") this.steps.splice(-2, 1);
        if (this.steps.at(-2)?.type !== "click") return;
        this.steps.pop();
        if (!this.clicked) Object.assign(this.steps.at(-1) as Table, { count: 2 });
        return;
      case "drag": {
        const [from, to] = [action.from, action.to].map((aim) =>
          Array.isArray(aim) ? this.targetOf(aim).selector : aim,
        );
        if (last?.type === "click") this.steps.splice(-1, 1, { type: "drag", from, to });
        return;
      }
      case "edit":
        return void this.edit(action);
      case "text":
        if (this.typing && !this.typing.field) this.typing.step.text += action.text;
        else this.startTyping({ type: "type", text: action.text });
        return;
      case "key":
        return void this.press(action.key, action.isInEditor);
      case "select": {
        const step = {
          type: "select",
          ...this.targetOf(action.selectors),
          value: action.values.length === 1 ? action.values[0] : action.values,
        };
        if (last?.type === "select" && last.selector === step.selector) this.steps.pop();
        return void this.act(step);
      }
      case "upload":
        return void this.upload(action.selectors, action.files);
      case "scroll":
        return void this.scroll(action);
      case "goto":
        return void this.act({ type: "goto", url: shortUrl(action.url, this.url) });
      case "answer":
        if (last?.type === "click" || last?.type === "key") last.answer = action.answer;
        else this.warnings.add("the answer to a dialog that no click or key opened is not recorded");
        return;
      default:
        this.warnings.add(`${action.what} is not recorded`);
    }
  }

  /** The steps, with a variable from `nextName` for each password, and what each variable must hold. */
  finish(nextName: () => string): { steps: Table[]; variables: Map<string, string> } {
    this.steps.push(...this.waitFor());
    for (const { text } of this.passwords.keys()) this.secrets.add(String(text));
    const steps = this.steps.flatMap((step): Table[] => {
      const { type, text, replace, selector } = step;
      const [x, y] = [step.x, step.y].map((distance) => Math.round(Number(distance)) || undefined);
      if (type === "scroll") return x || y ? [{ type, x, y }] : [];
      if (type === "type" && !text && !replace) return selector ? [{ type: "click", selector }] : [];
      const warning = fragileSelectorWarning(step);
      if (warning) this.warnings.add(warning);
      return [step];
    });
    return withoutSecrets(steps, (text) => this.secrets.maskName(text), nextName);
  }

  /** Adds a step, after a wait for what the last one brought into view. */
  private act(step: Table): void {
    this.steps.push(...this.waitFor(), step);
    [this.before, this.typing, this.clicked] = [this.now, undefined, undefined];
  }

  private waitFor(): Table[] {
    const { before, now, secrets, typing } = this;
    const sign = before && now && waitForChange(before, now, secrets, typing?.step.text);
    return sign ? [sign] : [];
  }

  private targetOf(aim: PointerTarget): { selector?: string; x?: number; y?: number } {
    if (!Array.isArray(aim)) return aim;
    const typed = [...this.passwords.keys()].flatMap(({ text }) => (String(text).length > 3 ? [String(text)] : []));
    const isOpen = (one: string): boolean =>
      this.secrets.maskName(one) === one && !typed.some((text) => one.includes(text));
    return { selector: aim.find(isOpen) ?? aim.at(-1) };
  }

  private startTyping(step: Typing["step"], own: Partial<Typing> = {}): Typing {
    this.act(step);
    this.typing = { step, base: "", after: "", isSecret: false, ...own };
    if (own.isSecret) this.passwords.set(step, own.field);
    return this.typing;
  }

  private edit({ field, selectors, before, after, isFocused, isSecret, isWhole, isBreak }: FieldEdit): void {
    const isAtEnd = before === "" || (this.caret?.field === field && this.caret.after === before);
    this.caret = { field, after };
    if (isBreak) return;
    let { typing } = this;
    // A one-time code has a box for each character, and the page moves the focus from one to the next.
    const isNextBox = typing?.after.length === 1 && !before && isFocused && typing.isSecret === isSecret;
    if (typing && isNextBox) Object.assign(typing, { field, base: undefined });
    // A password is still one password if the person clicks "show" halfway through it.
    const [begun] =
      [...this.passwords].findLast(([{ text }, own]) => own === field && text === before && after.startsWith(before)) ??
      [];
    if (begun && typing?.field !== field) {
      typing = { step: begun, field, base: "", after: before, isSecret };
      this.typing = typing;
    }
    if (typing?.field !== field) {
      const { selector } =
        this.clicked === field
          ? (this.steps.pop() as Table)
          : isFocused
            ? { selector: undefined }
            : this.targetOf(selectors);
      // The click that this step replaces already has its `wait-for` before it.
      if (this.clicked === field) this.before = undefined;
      typing = this.startTyping({ type: "type", selector, text: "" }, { field, base: before, after: before, isSecret });
      if (!isAtEnd && !isWhole) Object.assign(typing.step, { text: before, replace: true });
    }
    const { step, base } = typing as Typing;
    const isIntact = !step.replace && before === typing?.after && base !== undefined;
    if (isWhole) step.text = after;
    else if (after.startsWith(before)) step.text += after.slice(before.length);
    else if (isIntact && after.startsWith(base)) step.text = after.slice(base.length);
    else Object.assign(step, { text: after, replace: true });
    (typing as Typing).after = after;
  }

  private press(key: string, isInEditor: boolean): void {
    const [last, { typing }] = [this.steps.at(-1), this];
    if (key === "tab" || key === "shift+tab") this.caret = undefined;
    if (isInEditor && key === "backspace" && typing?.step.text)
      typing.step.text = [...typing.step.text].slice(0, -1).join("");
    else if (last?.type === "key" && last.key === key && !("answer" in last) && this.waitFor().length === 0)
      Object.assign(last, { count: Number(last.count ?? 1) + 1, speed: REPEAT_MS });
    else this.act({ type: "key", key });
  }

  /** The click that asked for the files is a part of this step. */
  private upload(selectors: string[], paths: string[]): void {
    const last = this.steps.at(-1);
    const files = paths.map((path) => relative(this.scene.folder, path).split(sep).join("/"));
    if (files.some((file) => file.startsWith("../") || isAbsolute(file)))
      this.warnings.add('an uploaded file lies outside the project. Copy it in, and mend its path in "files".');
    if (last?.type === "click" && last.selector)
      this.steps.splice(-1, 1, { type: "upload", selector: last.selector, files });
    else this.act({ type: "upload", ...this.targetOf(selectors), files });
  }

  private scroll({ by, at }: Extract<UserAction, { kind: "scroll" }>): void {
    const [hover, last] = [this.steps.at(-2), this.steps.at(-1)];
    const isThere = !at || (hover?.type === "hover" && Math.hypot(Number(hover.x) - at.x, Number(hover.y) - at.y) < 40);
    const isOnward = Number(last?.x) * by.x >= 0 && Number(last?.y) * by.y >= 0;
    if (last?.type === "scroll" && isThere && isOnward) {
      Object.assign(last, { x: Number(last.x) + by.x, y: Number(last.y) + by.y });
      return;
    }
    if (at) this.act({ type: "hover", ...at });
    this.act({ type: "scroll", ...by });
  }
}
