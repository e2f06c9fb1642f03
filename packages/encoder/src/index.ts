export { isDamaged } from "./damage.ts";
export type { Ffmpeg, FilmEncoder, FilmOptions, Packet, WebCodecs } from "./film.ts";
export { decodeImage, narrowed, openImage, quickPng, resize, toBitmap } from "./image.ts";
export { drawImage, imageSize } from "./image-file.ts";
export { checkSize } from "./limits.ts";
export { type FilmFormat, openFilm, type Reduction } from "./open.ts";
export { findComment, trailerFor, withComment, withoutComment } from "./stamp.ts";
export { dataUrlOf, encodeStill, type StillFormat } from "./still.ts";
export { videoWidthOf } from "./video/size.ts";
