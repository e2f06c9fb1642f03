<script>
import { fade } from "svelte/transition";

const { data } = $props();
</script>

<h1 class="product">Storm lantern</h1>
<p>{data.count} in stock</p>
{#await data.reviews}<p>Counting reviews…</p>{:then reviews}<p in:fade>{reviews}</p>{/await}
