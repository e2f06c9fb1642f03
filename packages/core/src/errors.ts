// A way in for the command line, which must report a mistake without loading the rest.
export { messageOf } from "@teasr/system/errors";
