<script>
const chat = $state({ answer: "", isDone: false });

async function ask() {
  const { body } = await fetch("/api/chat", { method: "POST" });
  for await (const words of body.pipeThrough(new TextDecoderStream())) chat.answer += words;
  chat.isDone = true;
}
</script>

<h1>Ask the harbour master</h1>
<button type="button" onclick={ask}>Hail</button>
{#if chat.answer}<p class="product">{chat.answer}</p>{/if}
{#if chat.isDone}<p class="saved">Over and out</p>{/if}
