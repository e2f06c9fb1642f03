export { layOutSlide } from "@teasr/file/slide-layout";
