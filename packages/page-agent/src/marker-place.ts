/** In CSS pixels: how far right of the window's bottom right corner the marker begins, and its side. */
export const MARKER = { gap: 4, side: 8 };
