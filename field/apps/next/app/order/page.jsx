"use client";
import { useActionState } from "react";
import { order } from "./actions.js";

export default function Order() {
  const [result, action, isPending] = useActionState(order);
  return (
    <>
      <h1>Place an order</h1>
      <form action={action}>
        <input name="ship" defaultValue="Nameless" required />
        <select name="size">
          <option>small</option>
          <option>large</option>
        </select>
        <button type="submit" disabled={isPending}>
          {isPending ? "Sending…" : "Send"}
        </button>
      </form>
      {result && <p className="saved">{result}</p>}
    </>
  );
}
