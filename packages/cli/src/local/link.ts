let queue: Promise<unknown> = Promise.resolve();

/** Asks teasr to do something. Requests keep their order, as typed keys must. */
export function ask(action: string, args: object): Promise<void> {
  const asked = queue.then(async () => {
    const response = await fetch(action, { method: "POST", body: JSON.stringify(args) });
    if (!response.ok) throw new Error(await response.text());
  });
  queue = asked.catch(() => {});
  return asked;
}

export function listen<Event>(hear: (event: Event) => void, onLink: (isUp: boolean) => void): void {
  const source = new EventSource("events");
  source.onmessage = ({ data }: MessageEvent<string>) => hear(JSON.parse(data) as Event);
  source.onopen = () => onLink(true);
  source.onerror = () => onLink(false);
}

export const GONE = "teasr has stopped. Start it again, and open the address that it prints.";
