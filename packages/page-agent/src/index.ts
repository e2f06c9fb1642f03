export type { ClientPoint, FieldEdit, PageView, PointerTarget, UserAction } from "./author/protocol.ts";
export { classify } from "./classify.ts";
export type { SentPacket } from "./coder/protocol.ts";
export { DEV_BADGES_CSS, FRAMEWORKS } from "./frameworks/all.ts";
export type { ErrorOverlay } from "./frameworks/framework.ts";
export { MARKER } from "./marker-place.ts";
export type {
  Agent,
  AgentOptions,
  Candidate,
  Field,
  FigureNode,
  FramePlace,
  Framing,
  InFlight,
  Latencies,
  PageReport,
  Round,
  ScenePlace,
  ScrollPlace,
  Wait,
} from "./protocol.ts";
export { differingCells, type SvgComparison } from "./svg/compare.ts";
export { FIGURE_ATTRIBUTES, FIGURE_STYLES, FIGURE_TAGS } from "./svg/figure-parts.ts";
export { bundledName, FAMILIES, FONTS_PATH, type FontKind } from "./text/families.ts";
export {
  decoded,
  flightFor,
  LULL_MS,
  latencyOf,
  matchesMock,
  OWN_IMAGE,
  PACE_HEADER,
  REDIRECT_HEADER,
  requestKey,
} from "./urls.ts";
