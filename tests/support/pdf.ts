/** A PDF with one page of 144 by 72 points for each colour, which has a black square at its lower left. */
export function pdfOf(colors) {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Count ${colors.length}/Kids[${colors.map((_, index) => `${3 + index * 2} 0 R`).join(" ")}]>>`,
  ];
  for (const color of colors) {
    const drawing = `${color} rg 0 0 144 72 re f 0 g 0 0 18 18 re f`;
    objects.push(`<</Type/Page/Parent 2 0 R/MediaBox[0 0 144 72]/Contents ${objects.length + 2} 0 R>>`);
    objects.push(`<</Length ${drawing.length}>>stream\n${drawing}\nendstream`);
  }
  return fileOf(objects);
}

/** A PDF of one such page. `catalog` and `page` are further keys, and `objects` are numbered from 5. */
export function pageOf(drawing, { catalog = "", page = "", objects = [] } = {}) {
  return fileOf([
    `<</Type/Catalog/Pages 2 0 R${catalog}>>`,
    "<</Type/Pages/Count 1/Kids[3 0 R]>>",
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 144 72]/Contents 4 0 R${page}>>`,
    `<</Length ${drawing.length}>>stream\n${drawing}\nendstream`,
    ...objects,
  ]);
}

function fileOf(objects) {
  let text = "%PDF-1.4\n";
  const offsets = objects.map((body, index) => {
    const offset = text.length;
    text += `${index + 1} 0 obj${body}\nendobj\n`;
    return `${String(offset).padStart(10, "0")} 00000 n \n`;
  });
  const size = objects.length + 1;
  return `${text}xref\n0 ${size}\n0000000000 65535 f \n${offsets.join("")}trailer<</Size ${size}/Root 1 0 R>>\nstartxref\n${text.length}\n%%EOF`;
}
