/**
 * The ways in which a scene under teasr differs from its witness, as sentences. teasr may change when things happen, so:
 *
 * - At a snapshot and at the end, both sides are at rest. They must show the same lines, in the same order, and the same
 *   values in the same fields.
 * - After any other step, teasr may be anywhere between the last snapshot and the witness's rest after that step. Each
 *   line must be one that the witness showed in that time, or the start of one, since a stream is cut by chance. No line
 *   that the witness showed all that time may be missing. A field must have a value that it had after the step's input.
 * - The writes must be the same, in the same order.
 */
export function differences(steps, { states, marks, writes }, teasr) {
  const found = [];
  let from = marks[0].rest;
  for (const [index, { type }] of steps.entries()) {
    const [reading, { sent, rest }] = [teasr.readings[index], marks[index + 1]];
    const where = index === steps.length - 1 ? "at the end" : `after step ${index + 1} (${type})`;
    const note = (problems) => found.push(...problems.map((problem) => `${where}: ${problem}`));
    if (type === "snapshot") {
      note(reading ? compare(entriesOf(states[rest]), entriesOf(reading), "shows") : ["teasr's page was not read"]);
      from = rest;
    } else if (reading) {
      note(strayLines(reading, states.slice(from, rest + 1)));
      note(strayValues(reading, states.slice(sent, rest + 1)));
    }
  }
  return [...found, ...compare(writes, teasr.writes, "wrote")];
}

const entriesOf = ({ lines, fields }) => [...lines, ...fields.map(([name, value]) => `[${name}] ${value}`)];

function compare(plain, teasr, verb) {
  const problems = [
    ...without(plain, teasr).map((entry) => `only the witness ${verb} ${JSON.stringify(entry)}`),
    ...without(teasr, plain).map((entry) => `only teasr ${verb} ${JSON.stringify(entry)}`),
  ];
  const at = plain.findIndex((entry, index) => entry !== teasr[index]);
  if (problems.length > 0 || at < 0) return problems;
  return [`teasr ${verb} ${JSON.stringify(teasr[at])} before ${JSON.stringify(plain[at])}, and the witness after it`];
}

/** Each of `others` takes away one of its like, so that a write made twice is left over. */
function without(entries, others) {
  const left = [...entries];
  for (const other of others) if (left.includes(other)) left.splice(left.indexOf(other), 1);
  return left;
}

function strayLines({ lines }, states) {
  const ever = [...new Set(states.flatMap((state) => state.lines))];
  const always = ever.filter((line) => states.every((state) => state.lines.includes(line)));
  const unknown = lines.filter((line) => !ever.some((shown) => shown.startsWith(line)));
  return compare(
    always.filter((line) => !lines.includes(line)),
    unknown,
    "shows",
  );
}

function strayValues({ fields }, states) {
  return fields.flatMap(([name, value]) => {
    const values = states.map((state) => new Map(state.fields).get(name));
    // A field that comes or goes in this step may do so at another moment.
    if (values.includes(value) || values.includes(undefined)) return [];
    return [`the field ${name} holds ${JSON.stringify(value)}, and the witness's ${JSON.stringify(values.at(-1))}`];
  });
}
