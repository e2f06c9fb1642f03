// All of SVG that is copied from a page. None of it can run, load or hold text.

export const FIGURE_TAGS = words(
  "svg g path rect circle ellipse line polyline polygon defs use symbol linearGradient radialGradient stop clipPath mask marker",
);

export const FIGURE_ATTRIBUTES =
  words(`id href d x y x1 y1 x2 y2 cx cy fx fy r rx ry width height points transform viewBox
  preserveAspectRatio offset gradientUnits gradientTransform spreadMethod clipPathUnits maskUnits markerUnits markerWidth
  markerHeight refX refY orient pathLength`);

export const INHERITED_STYLES =
  words(`color fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap
  stroke-linejoin stroke-miterlimit stroke-dasharray stroke-dashoffset clip-rule marker-start marker-mid marker-end visibility`);

/** With the value that needs no mention. */
export const OWN_STYLES: Record<string, string> = {
  opacity: "1",
  "stop-color": "rgb(0, 0, 0)",
  "stop-opacity": "1",
  "clip-path": "none",
  mask: "none",
  overflow: "",
};

export const FIGURE_STYLES = [...INHERITED_STYLES, ...Object.keys(OWN_STYLES)];

function words(text: string): string[] {
  return text.split(/\s+/);
}
