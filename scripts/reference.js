/** docs/reference.md, from the JSON Schema with its shared parts written out. */
export function reference(schema) {
  const { scenes, ...top } = schema.properties;
  const [sceneKinds, formats] = [
    choices(scenes.items.anyOf[0], "type"),
    choices(top.output.properties.formats, "output_type"),
  ];
  const steps = choices(sceneKinds[0].properties.interactions, "type");
  const [sceneKeys, stepKeys] = [
    sharedKeys(sceneKinds),
    sharedKeys(steps.filter(({ properties }) => properties.type.const !== "use")),
  ];
  const only = (properties, keep) => Object.fromEntries(Object.entries(properties).filter(([key]) => keep(key)));
  const ofRun = ["include", "server", "servers", "output", "sessions", "steps", "presets", "variants"];
  const isDefault = (key) => key in top && !ofRun.includes(key);
  const kinds = (all, tag, shared) =>
    all.map(
      ({ properties, description, required }) =>
        `### \`${properties[tag].const}\`\n\n${description}\n${table(
          only(properties, (key) => key !== tag && !shared.includes(key)),
          required,
        )}`,
    );
  return `${[
    "# Reference",
    "Every key of `teasr.toml`. This page is made from the schema by `npm run docs`. [Configuration](configuration.md) has the rules that hold for all keys.",
    `## Top level\n\nThese are for the whole run.\n${table(only(top, (key) => ofRun.includes(key)))}`,
    `## Defaults\n\nThese may stand at the top level and in a scene. Those from \`session\` on are for pages.\n${table(only(top, (key) => !ofRun.includes(key)))}`,
    `## Scenes\n\nEach \`[[scenes]]\` has a \`type\`, and may have these.\n${table(only(sceneKinds[0].properties, (key) => key !== "type" && sceneKeys.includes(key) && !isDefault(key)))}`,
    ...kinds(sceneKinds, "type", [...sceneKeys, ...Object.keys(top).filter(isDefault)]),
    `## Steps\n\nEach of a scene's \`interactions\` has a \`type\`, and may have these.\n${table(only(steps[0].properties, (key) => key !== "type" && stepKeys.includes(key)))}`,
    ...kinds(steps, "type", stepKeys),
    '## Formats\n\nEach of `formats` is a name, or a table such as `{ output_type = "gif", quality = 80 }`.',
    ...kinds(formats, "output_type", []),
  ].join("\n\n")}\n`;
}

function branches(node) {
  return [
    node,
    ...[...(node.anyOf ?? []), ...(node.oneOf ?? []), ...(node.items ? [node.items] : [])].flatMap(branches),
  ];
}

/** The tables that `tag` tells apart. */
function choices(node, tag) {
  return [
    ...new Map(
      branches(node).flatMap((one) => (one.properties?.[tag]?.const ? [[one.properties[tag].const, one]] : [])),
    ).values(),
  ];
}

function sharedKeys([first, ...rest]) {
  return Object.keys(first.properties).filter((key) => rest.every(({ properties }) => key in properties));
}

function table(properties, required = []) {
  const rows = rowsOf(properties, required, "");
  return rows.length > 0 ? `\n| Key | Default | Meaning |\n|---|---|---|\n${rows.join("\n")}` : "";
}

function rowsOf(properties, required, prefix) {
  return Object.entries(properties).flatMap(([key, node]) => {
    if (!node.description) return [];
    const usual =
      node.default === undefined || typeof node.default === "object" ? "" : `\`${JSON.stringify(node.default)}\``;
    const inner = ["formats", "interactions"].includes(key) ? undefined : branches(node).find((one) => one.properties);
    const row = `| \`${prefix}${key}\` | ${usual || (required.includes(key) ? "required" : "")} | ${node.description.replaceAll("|", "\\|")} |`;
    return [row, ...(inner ? rowsOf(inner.properties, inner.required ?? [], `${prefix}${key}.`) : [])];
  });
}
