import { fileURLToPath } from "node:url";

// The app runs from a copy, two folders below the packages.
export default { turbopack: { root: fileURLToPath(new URL("../..", import.meta.url)) } };
