<script>
import { enhance } from "$app/forms";

const { form } = $props();
const state = $state({ isPending: false });

function submit() {
  state.isPending = true;
  return async ({ update }) => {
    await update();
    state.isPending = false;
  };
}
</script>

<h1>Place an order</h1>
<form method="POST" use:enhance={submit}>
  <input name="ship" value="Nameless" required />
  <select name="size"><option>small</option><option>large</option></select>
  <button type="submit" disabled={state.isPending}>{state.isPending ? "Sending…" : "Send"}</button>
</form>
{#if form}<p class="saved">{form.result}</p>{/if}
