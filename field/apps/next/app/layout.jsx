import Link from "next/link";
import "./style.css";

export const metadata = { title: "Harbour" };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <nav>
          <Link href="/">Home</Link>
          <Link href="/product">Product</Link>
          <Link href="/order">Order</Link>
          <Link href="/chat">Chat</Link>
        </nav>
        <main>{children}</main>
      </body>
    </html>
  );
}
