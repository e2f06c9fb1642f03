"use client";
import { useEffect, useState } from "react";

export default function Stock() {
  const [count, setCount] = useState();
  useEffect(() => {
    fetch("/api/stock")
      .then((response) => response.json())
      .then((stock) => setCount(stock.count));
  }, []);
  return <p>{count === undefined ? "Checking the shelf…" : `${count} in stock`}</p>;
}
