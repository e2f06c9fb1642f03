export default function Loading() {
  return <p>Fetching the product…</p>;
}
