"use client";
import { useState } from "react";

export default function Throws() {
  const [isSunk, setSunk] = useState(false);
  if (isSunk) throw new Error("The ship has sunk");
  return (
    <button type="button" onClick={() => setSunk(true)}>
      Sail
    </button>
  );
}
