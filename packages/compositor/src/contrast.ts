/** What WCAG asks of small text. */
const LEAST_CONTRAST = 4.5;

/** `ink` at about `strength` over `ground`, or as much stronger as it takes to be read. All are `#rrggbb`. */
export function readable(ink: string, ground: string, strength: number): string {
  const extreme = inkOn(ground);
  for (let share = strength; share < 2; share += 0.04) {
    const color = share <= 1 ? mixed(ground, ink, share) : mixed(ink, extreme, share - 1);
    if (contrastOf(color, ground) >= LEAST_CONTRAST) return color;
  }
  return extreme;
}

/** White where that can be read on `ground`, and else black, which then can. */
export function inkOn(ground: string): string {
  return contrastOf("#ffffff", ground) >= LEAST_CONTRAST ? "#ffffff" : "#000000";
}

export function mixed(from: string, to: string, share: number): string {
  const target = channelsOf(to);
  const channels = channelsOf(from).map((own, index) => Math.round(own + ((target[index] as number) - own) * share));
  return `#${channels.map((own) => own.toString(16).padStart(2, "0")).join("")}`;
}

export function contrastOf(a: string, b: string): number {
  const [one, other] = [luminanceOf(a) + 0.05, luminanceOf(b) + 0.05];
  return Math.max(one / other, other / one);
}

function luminanceOf(color: string): number {
  const [r = 0, g = 0, b = 0] = channelsOf(color).map((own) =>
    own <= 10 ? own / 255 / 12.92 : ((own / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

function channelsOf(color: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}
