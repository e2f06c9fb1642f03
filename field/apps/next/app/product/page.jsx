import { Suspense } from "react";
import Stock from "./stock.jsx";

export const dynamic = "force-dynamic";

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function Reviews() {
  await pause(600);
  return <p>Twelve sailors like it.</p>;
}

export default async function Product() {
  await pause(300);
  return (
    <>
      <h1 className="product">Storm lantern</h1>
      <Stock />
      <Suspense fallback={<p>Counting reviews…</p>}>
        <Reviews />
      </Suspense>
    </>
  );
}
