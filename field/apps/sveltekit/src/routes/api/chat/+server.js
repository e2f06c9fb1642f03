export function POST() {
  const words = new ReadableStream({
    async start(controller) {
      const start = Date.now();
      for (let word = 0; word <= 30; word++) {
        await new Promise((resolve) => setTimeout(resolve, start + word * 100 - Date.now()));
        controller.enqueue(new TextEncoder().encode("ahoy "));
      }
      controller.close();
    },
  });
  return new Response(words, { headers: { "content-type": "text/plain", "x-content-type-options": "nosniff" } });
}
