/** Whether a computed colour has an alpha of 0. Black's last channel is 0 too, and so is a grey's in OKLCH. */
export function isTransparent(color: string): boolean {
  return /^rgba\(.*, 0\)$|\/ 0\)$/.test(color);
}
