"use client";
import { useState } from "react";

export default function Chat() {
  const [answer, setAnswer] = useState("");
  const [isDone, setDone] = useState(false);
  async function ask() {
    const { body } = await fetch("/api/chat", { method: "POST" });
    for await (const words of body.pipeThrough(new TextDecoderStream())) setAnswer((before) => before + words);
    setDone(true);
  }
  return (
    <>
      <h1>Ask the harbour master</h1>
      <button type="button" onClick={ask}>
        Hail
      </button>
      {answer && <p className="product">{answer}</p>}
      {isDone && <p className="saved">Over and out</p>}
    </>
  );
}
