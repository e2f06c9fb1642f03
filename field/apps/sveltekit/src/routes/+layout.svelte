<script>
import "../style.css";

const { children } = $props();
</script>

<nav><a href="/">Home</a> <a href="/product">Product</a> <a href="/order">Order</a> <a href="/chat">Chat</a></nav>
<main>{@render children()}</main>
