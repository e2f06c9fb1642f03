/**
 * Runs in a page, and makes one seeded edit that `window.undoEdit` takes back. It is chosen among the elements that lie well
 * inside the window, unless `chosen` gives the way to the element that another machine chose. It makes none if that is not here.
 */
export function editPage({ seed, index, chosen }) {
  let state = Math.imul(seed, 7919) + Math.imul(index, 104_729);
  const random = (count) => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39;
    return (Math.imul(state ^ (state >>> 13), 0x85ebca6b) >>> 9) % count;
  };
  const pick = (all) => all[random(all.length)];
  const all = [];
  const collect = (root) => {
    for (const element of root.querySelectorAll("*")) {
      all.push(element);
      if (element.shadowRoot) collect(element.shadowRoot);
    }
  };
  collect(document.body);
  const isInside = (element) => {
    const { top, bottom, left, right, width, height } = element.getBoundingClientRect();
    const isSeen = element.checkVisibility({ opacityProperty: true, visibilityProperty: true }) && width * height > 4;
    return isSeen && top >= 0 && left >= 0 && right <= innerWidth && Math.min(bottom, top + 40) < innerHeight * 0.55;
  };
  const place = random(2 ** 20);
  const inside = all.filter(isInside);
  // Each step is a kind of element and its place among those, so that other elements may differ between the machines.
  const kindOf = (one) => `${one.localName}.${one.classList[0]}`;
  const childrenOf = (one, kind) =>
    [...(one?.shadowRoot?.children ?? []), ...(one?.children ?? [])].filter((child) => kindOf(child) === kind);
  const wayTo = (one, parent = one.parentElement ?? one.parentNode.host) =>
    one === document.body ? [] : [...wayTo(parent), [kindOf(one), childrenOf(parent, kindOf(one)).indexOf(one)]];
  const element = chosen
    ? chosen.reduce((one, [kind, at]) => childrenOf(one, kind)[at], document.body)
    : inside[place % inside.length];
  const undoings = [];
  window.undoEdit = () => {
    for (const undo of undoings.splice(0).reverse()) undo();
  };
  function setAttribute(name, value) {
    const old = element.getAttribute(name);
    undoings.push(() => (old === null ? element.removeAttribute(name) : element.setAttribute(name, old)));
    if (value === null) element.removeAttribute(name);
    else element.setAttribute(name, value);
  }
  function addRule(pseudo, declaration) {
    const [root, sheet] = [element.getRootNode(), new CSSStyleSheet()];
    sheet.replaceSync(
      `[data-edited]${pseudo} { ${declaration} !important } [data-edited], [data-edited] * { transition: none !important }`,
    );
    setAttribute("data-edited", "");
    root.adoptedStyleSheets.push(sheet);
    undoings.push(() => {
      root.adoptedStyleSheets = root.adoptedStyleSheets.filter((own) => own !== sheet);
    });
  }
  const VALUES =
    `7px|23px|3|0.5|40%|-4px|20deg|#d0f|none|auto|hidden|center|right|end|bottom|top|inside|both|dashed|double|wavy|uppercase|italic|bold|small-caps|pre|nowrap|break-all|vertical-rl|rtl|upright|bidi-override|ellipsis|clip|collapse|fixed|absolute|inline|block|flex|grid|table|column|row-reverse|wrap|space-between|square|upper-roman|cover|contain|content-box|border-box|text|difference|pixelated|dark|dot|underline|round|evenodd|stroke|balance|disc|justify|super|"x"|a 5|"smcp"|2px 3px #d0f|invert(1)|circle(30%)|scale(0.8)|linear-gradient(#d0f, #0000)|1fr 2fr|span 2|4 2`.split(
      "|",
    );
  function declaration() {
    for (;;) {
      const name = pick([...getComputedStyle(document.body)].filter((own) => !/^(--|animation|transition)/.test(own)));
      const values = VALUES.filter((value) => CSS.supports(name, value));
      if (values.length > 0) return `${name}: ${pick(values)}`;
    }
  }
  const ATTRIBUTES =
    `colspan=2 rowspan=2 start=7 reversed= value=3 max=300 min=-50 low=0.9 size=4 rows=4 cols=6 dir=rtl type=password type=a type=date disabled= multiple= open= hidden= align=right valign=top nowrap= border=3 cellpadding=9 width=30 height=30 placeholder=Other label=Other noshade= controls= fill=#d0f fill-rule=evenodd stroke-linecap=round stroke-width=6 stroke-dashoffset=3 opacity=0.5 rx=9 r=4 dx=9 rotate=40 text-anchor=end preserveAspectRatio=none transform=skewX(20) mathvariant=normal linethickness=0`.split(
      " ",
    );
  const fits = (pair) =>
    !(element instanceof HTMLElement) ||
    Object.keys(Object.getPrototypeOf(element)).some((key) => key.toLowerCase() === pair.split("=")[0]) ||
    /^(dir|hidden)=/.test(pair);
  const PSEUDOS = [
    ["li", "::marker"],
    ["input[type=range]", "::-webkit-slider-thumb"],
    ["progress", "::-webkit-progress-value"],
    ["input[type=file]", "::file-selector-button"],
    ["[placeholder]", "::placeholder"],
    ["details", "::details-content"],
    ["*", "::first-letter"],
    ["*", "::first-line"],
    ["*", "::before"],
    ["*", "::after"],
  ];
  const edits = {
    rule: (text = declaration()) => addRule("", text) ?? text,
    inline: (text = declaration()) =>
      setAttribute("style", `${element.getAttribute("style") ?? ""};transition:none;${text}`) ?? text,
    pseudo() {
      const [, pseudo] = pick(PSEUDOS.filter(([selector]) => element.matches(selector)));
      const text = pick([declaration(), "color: #d0f", "background: #d0f", "font-size: 30px", 'content: "x"']);
      return addRule(pseudo, text) ?? `${pseudo} ${text}`;
    },
    attribute: (pair = pick(ATTRIBUTES.filter(fits))) => setAttribute(...pair.split("=")) ?? pair,
    content() {
      const text = [...element.childNodes].find((node) => node instanceof Text && node.data.trim());
      const [owner, key] = text
        ? [text, "data"]
        : [
            element,
            element.matches("[type=checkbox], [type=radio]")
              ? "checked"
              : element.matches("select")
                ? "selectedIndex"
                : "value",
          ];
      if (element.draw) {
        undoings.push(() => element.draw({}));
        const change = pick([
          { fillStyle: "#d0f" },
          { globalAlpha: 0.5 },
          { shadowBlur: 9 },
          { lineCap: "round" },
          { filter: "invert(1)" },
          { lineWidth: 3 },
        ]);
        return element.draw(change) ?? JSON.stringify(change);
      }
      if (!(key in owner) || element.type === "file") return undefined;
      const old = owner[key];
      undoings.push(() => Object.assign(owner, { [key]: old }));
      owner[key] = { data: `${old}`.replace(/\S/, "Q"), checked: !old, selectedIndex: Number(!old), value: "7" }[key];
      return key;
    },
  };
  const kind = pick(["rule", "rule", "rule", "rule", "inline", "inline", "pseudo", "attribute", "content"]);
  const own = element?.getAttribute("style") ?? "";
  const what = element && edits[kind]();
  const isDrawing = Boolean(element?.closest("svg, canvas") ?? element?.querySelector("svg, canvas"));
  const isChartShape = kind === "attribute" && Boolean(element?.ownerSVGElement?.querySelector("text"));
  return (
    what && {
      kind,
      what,
      own,
      element: element.cloneNode().outerHTML.slice(0, 90),
      chosen: wayTo(element),
      isDrawing,
      isChartShape,
    }
  );
}
