"use client";

export default function Year() {
  return <p className="product">Since {new Date().getFullYear()}</p>;
}
