/** Whether an address is on this machine or its network. */
export function isLocal(url: string): boolean {
  return /(^|\.)(localhost|test|local)$|^(127|10|0)\.[\d.]+$|^192\.168\.[\d.]+$|^\[::1\]$/.test(new URL(url).hostname);
}
