// A prompt that draws only from a timer, at 60 Hz.
let line = "";
let shown;
process.stdin.setRawMode(true);
process.stdin.on("data", (text) => {
  line += text;
});
setInterval(() => {
  if (line !== shown) process.stdout.write(`\r> ${line}`);
  shown = line;
}, 16);
