import { isTextField, targetOf } from "./elements.ts";
import type { ActionReporter } from "./reporter.ts";

const KEY_NAMES = /^(.|Enter|Tab|Backspace|Delete|Insert|Escape|Home|End|Page(Up|Down)|Arrow\w+|F\d+)$/u;
/** The browser's own shortcuts. A navigation that they cause is recorded from outside the page. */
const BROWSER_KEYS = /^(f5|f11|f12|(ctrl|controlormeta)\+(shift\+)?[lnqrtw]|alt\+(left|right|d))$/;
const SECRET = "input[type=password], [autocomplete$=password], [autocomplete=one-time-code]";
const IS_MAC = navigator.platform.startsWith("Mac");

/** Reports a field's text by its value, so that pasting and corrections leave no trace, and all else by its keys. */
export function watchKeys(reporter: ActionReporter): void {
  const { author } = reporter;
  const [values, secrets] = [new WeakMap<Element, string>(), new WeakSet<Element>()];
  let typing: { field: Element; selectors: string[] } | undefined;
  const isEditor = (element: Element): boolean =>
    !isTextField(element) && (element.matches("textarea") || (element as HTMLElement).isContentEditable);

  reporter.on("keydown", (event) => {
    const [target, key] = [targetOf(event), chordOf(event)];
    if (!KEY_NAMES.test(event.key) || event.isComposing || BROWSER_KEYS.test(key)) return;
    const report = (): void => {
      reporter.report({ kind: "key", key, isInEditor: isEditor(target) });
      typing = undefined;
    };
    // In a line of text, the arrows move through its suggestions.
    const isCommand = /^(Enter|Escape|Tab)$/.test(event.key) || (/^(up|down)$/.test(key) && target.matches("input"));
    if (target.matches("select") && event.key !== "Tab") return;
    if (isTextField(target) && !isCommand)
      return void setTimeout(() => event.defaultPrevented && !isSecretKey(target, event) && report());
    if (isEditor(target) && /^(ctrl|controlormeta)\+v$/.test(key)) return;
    if (isEditor(target) && isCharacter(event)) return reporter.report({ kind: "text", text: event.key });
    reporter.reportView();
    report();
  });
  // A field may take a character for itself, as when it closes a bracket.
  reporter.on("keypress", (event) => {
    const target = targetOf(event);
    const isTaken = (): boolean =>
      event.defaultPrevented && isTextField(target) && isCharacter(event) && !secrets.has(target);
    setTimeout(() => isTaken() && reporter.report({ kind: "key", key: chordOf(event), isInEditor: false }));
  });
  reporter.on("paste", (event) => {
    if (isEditor(targetOf(event))) reporter.report({ kind: "text", text: event.clipboardData?.getData("text") ?? "" });
  });
  reporter.on(
    "compositionend",
    (event) => isEditor(targetOf(event)) && reporter.report({ kind: "text", text: event.data }),
  );

  const isSecretKey = (target: Element, event: KeyboardEvent): boolean => secrets.has(target) && isCharacter(event);
  const remember = (event: Event): void => {
    const field = targetOf(event);
    // A password that is shown has the type "text".
    if (field.matches(SECRET)) secrets.add(field);
    if (isTextField(field)) values.set(field, field.value);
  };
  for (const type of ["focusin", "beforeinput"] as const) reporter.on(type, remember);
  reporter.on("pointerdown", () => {
    typing = undefined;
    for (const field of document.querySelectorAll(SECRET)) secrets.add(field);
  });

  reporter.on("input", (event) => {
    const field = targetOf(event);
    if (field instanceof HTMLSelectElement) {
      reporter.reportView();
      const values = [...field.selectedOptions].map(({ label, value }) => label.trim() || value);
      return reporter.report({ kind: "select", selectors: author.name(field), values });
    }
    if (field.matches("[type=color]")) return reporter.report({ kind: "unrecorded", what: "the choice of a colour" });
    if (!isTextField(field)) return;
    if (typing?.field !== field) reporter.reportView();
    typing = typing?.field === field ? typing : { field, selectors: author.name(field) };
    reporter.report({
      kind: "edit",
      field: reporter.idOf(field),
      selectors: typing.selectors,
      before: values.get(field) ?? "",
      after: field.value,
      isFocused: field.matches(":focus"),
      isSecret: secrets.has(field) || field.matches(SECRET),
      isWhole: /date|time|month|week/.test(field.type),
      isBreak: (event as InputEvent).inputType === "insertLineBreak",
    });
    values.set(field, field.value);
  });
}

function isCharacter(event: KeyboardEvent): boolean {
  return [...event.key].length === 1 && (!(event.ctrlKey || event.metaKey) || event.getModifierState("AltGraph"));
}

/** As a `key` step has it. A Mac's Command is written so that the scene also runs elsewhere. */
function chordOf(event: KeyboardEvent): string {
  const { key, ctrlKey, altKey, shiftKey, metaKey } = event;
  const isOne = [...key].length === 1;
  const name =
    { " ": "space", "+": "plus", "-": "minus" }[key] ?? (isOne ? key : key.replace("Arrow", "").toLowerCase());
  const isCommand = ctrlKey || altKey || metaKey;
  return [
    ctrlKey && "ctrl",
    metaKey && (IS_MAC ? "controlormeta" : "meta"),
    altKey && "alt",
    shiftKey && (!isOne || (isCommand && /\p{L}/u.test(key))) && "shift",
    isCommand ? name.toLowerCase() : name,
  ]
    .filter(Boolean)
    .join("+");
}
