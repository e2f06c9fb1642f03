import type { CDPSession } from "playwright-core";

/** Runs a user's script. `value` gives its result as plain data. */
export async function evaluate(
  cdp: CDPSession,
  expression: string,
): Promise<{ problem?: string; value(): Promise<unknown> }> {
  // REPL mode allows `await` at the top level, and `const` twice.
  const done = await cdp
    .send("Runtime.evaluate", { expression, replMode: true, awaitPromise: true, userGesture: true })
    .then((first) => {
      const { subtype, objectId: promiseObjectId } = first.result;
      return subtype === "promise" && promiseObjectId ? cdp.send("Runtime.awaitPromise", { promiseObjectId }) : first;
    })
    // The script navigated away.
    .catch(() => undefined);
  const thrown = done?.exceptionDetails;

  async function value(): Promise<unknown> {
    const { objectId, value: plain, description } = done?.result ?? {};
    if (!objectId) return plain === undefined ? description : plain;
    const { result } = await cdp.send("Runtime.callFunctionOn", { objectId, functionDeclaration: String(asJson) });
    return typeof result.value === "string" ? JSON.parse(result.value) : description;
  }
  return {
    value,
    problem: thrown && (thrown.exception?.description ?? String(thrown.exception?.value ?? thrown.text)),
  };
}

/** Runs in the page. */
function asJson(this: unknown): string | undefined {
  return JSON.stringify(this, (_, value: unknown) => {
    if (value instanceof Element) return value.outerHTML.slice(0, 2000);
    if (value instanceof Node) return value.textContent;
    return typeof value === "object" && value && Symbol.iterator in value ? [...(value as unknown[])] : value;
  });
}
