"use client";

export default function Keys() {
  // biome-ignore lint/correctness/useJsxKeyInIterable: the missing key is what is tested
  return (
    <ul className="product">
      {["fore", "aft"].map((name) => (
        <li>{name}</li>
      ))}
    </ul>
  );
}
