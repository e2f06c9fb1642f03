export default function Home() {
  return (
    <>
      <h1>Harbour supplies</h1>
      <div className="tall" />
      <footer>The end of the pier</footer>
    </>
  );
}
