import { realTimeout } from "../real.ts";

/** Next.js's dev server sends a part of each route by its reload socket, under the id in this header. */
export const ROUTE_ID_HEADER = "x-nextjs-request-id";
// Some answers, such as a redirect, have no such part.
const MOST_MS = 3000;

let isInUse = false;
const routes = new Map<string, { whole: Promise<void>; end(): void }>();

function routeOf(id: string): { whole: Promise<void>; end(): void } {
  let end = (): void => {};
  const whole = new Promise<void>((resolve) => {
    end = resolve;
  });
  const route = routes.get(id) ?? { whole, end };
  routes.set(id, route);
  return route;
}

/** A message is a zero, the id's length, the id and a piece. The last has no piece. */
export function watchRouteParts(socket: WebSocket): void {
  socket.addEventListener("message", ({ data }) => {
    if (!(data instanceof ArrayBuffer)) return;
    const bytes = new Uint8Array(data);
    const [type, length = 0] = bytes;
    isInUse ||= type === 0;
    if (type === 0 && bytes.length === 2 + length) routeOf(new TextDecoder().decode(bytes.subarray(2))).end();
  });
}

/** Settles when the socket has brought all that it has of the route. */
export async function restOfRoute(id: string): Promise<void> {
  if (!isInUse) return;
  const { whole, end } = routeOf(id);
  realTimeout(end, MOST_MS);
  await whole;
}
