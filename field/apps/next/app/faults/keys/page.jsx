"use client";

// The missing key is what is tested.
export default function Keys() {
  return (
    <ul className="product">
      {["fore", "aft"].map((name) => (
        <li>{name}</li>
      ))}
    </ul>
  );
}
