// The three screens: spectrum, constellation, and the last minute.

const TREND_SECONDS = 60;
const HOLD_DECAY_DB = 1;
const ink = Object.fromEntries(
  ["accent", "downlink", "bad", "warning", "muted", "rule", "mono"].map((name) => [
    name,
    getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim(),
  ]),
);
const scopes = { radio: null, held: null, intervals: [], now: 0, blank: "", isDue: false };

// A cleared canvas, in CSS pixels.
function screenOf(id, title) {
  const canvas = $(id);
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: `10px ${ink.mono}`, textBaseline: "middle", lineJoin: "round" });
  const text = (words, x, y, textAlign = "left", fillStyle = ink.muted) => {
    Object.assign(pen, { textAlign, fillStyle }).fillText(words, x, y);
    return x + pen.measureText(words).width + 12;
  };
  const line = (points, strokeStyle = ink.rule, lineWidth = 1) => {
    Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
    points.forEach((point) => pen.lineTo(...point));
    pen.stroke();
  };
  const level = (y, from, to) => line([[from, Math.round(y) + 0.5], [to, Math.round(y) + 0.5]]);
  const upright = (x, from, to) => line([[Math.round(x) + 0.5, from], [Math.round(x) + 0.5, to]]);
  return { canvas, pen, width, height, text, line, level, upright, afterTitle: text(title, 8, 11) };
}

const scale = (from, to, start, end) => (value) =>
  start + (end - start) * Math.min(1, Math.max(0, (value - from) / (to - from)));

function drawSpectrum() {
  const { canvas, pen, width, height, text, line, level, upright } = screenOf("spectrum", "UPLINK SPECTRUM, dBFS");
  const receiver = scopes.radio?.receiver;
  const [left, right, top, bottom] = [36, width - 38, 24, height - 18];
  const y = scale(0, -120, top, bottom);
  for (let db = 0; db >= -120; db -= height > 190 ? 20 : 40) {
    level(y(db), left, right);
    text(figure(db), left - 5, y(db), "right");
  }
  for (let n = 0; n <= 8; n++) upright(left + ((right - left) * n) / 8, top, bottom);
  canvas.ariaLabel = `Uplink spectrum${receiver ? `, peak ${figure(receiver.peak_dbfs)} dBFS` : ": none"}`;
  if (!receiver) return text(scopes.blank, (left + right) / 2, y(-50), "center");

  const { center_hz, span_hz, spectrum_dbfs: bins, peak_dbfs } = receiver;
  const mhz = (part) => figure((center_hz + part * span_hz) / 1e6, 2);
  text(mhz(-0.5), left, height - 8);
  text(`${mhz(0)} MHz`, (left + right) / 2, height - 8, "center");
  text(mhz(0.5), right, height - 8, "right");
  const x = scale(0, bins.length, left, right);
  const trace = (levels) => levels.map((db, n) => [x(n), y(db)]);
  line(trace(scopes.held), `${ink.warning}88`);
  line(trace(bins), ink.accent, 1.25);
  const glow = pen.createLinearGradient(0, top, 0, bottom);
  glow.addColorStop(0, `${ink.accent}77`);
  glow.addColorStop(1, `${ink.accent}0d`);
  pen.lineTo(x(bins.length - 1), bottom);
  pen.lineTo(left, bottom);
  pen.fillStyle = glow;
  pen.fill();

  // The peak of the samples, as a ladder on the same scale.
  const isLoud = Boolean(scopes.radio.states[0].advice);
  text(`peak ${figure(peak_dbfs, 1)}`, width - 8, 11, "right", isLoud ? ink.bad : ink.muted);
  for (let db = -5; db >= -120; db -= 5) {
    const colour = db > -10 ? ink.bad : db > -20 ? ink.warning : ink.accent;
    pen.fillStyle = peak_dbfs >= db ? colour : `${colour}22`;
    pen.fillRect(right + 12, y(db + 5), 16, Math.max(1, y(db) - y(db + 5) - 1.5));
  }
}

function drawConstellation() {
  const { canvas, pen, width, height, level, upright } = screenOf("constellation", "PUSCH");
  const symbols = scopes.radio?.uplink?.constellation ?? [];
  const reach = Math.max(1, Math.min(width - 16, height - 30) / 2);
  const [x, y, unit] = [width / 2, height / 2 + 7, reach / 1.5];
  level(y, x - reach, x + reach);
  upright(x, y - reach, y + reach);
  pen.strokeRect(Math.round(x - reach) + 0.5, Math.round(y - reach) + 0.5, Math.round(2 * reach), Math.round(2 * reach));
  pen.beginPath();
  pen.arc(x, y, unit, 0, 2 * Math.PI);
  pen.stroke();
  Object.assign(pen, { fillStyle: `${ink.accent}99`, globalCompositeOperation: "lighter" });
  for (const [i, q] of symbols.filter((symbol) => symbol.every((part) => Math.abs(part) <= 1.5))) {
    pen.fillRect(x + unit * i - 1, y - unit * q - 1, 2, 2);
  }
  canvas.ariaLabel = `Uplink constellation of ${symbols.length} symbols`;
}

function drawTrend() {
  const { pen, width, height, text, line, level, upright, afterTitle } = screenOf("trend", `LAST ${TREND_SECONDS} s`);
  const [left, right, top, bottom] = [36, width - 38, 26, height - 10];
  const x = scale(scopes.now - TREND_SECONDS, scopes.now, left, right);
  const [snr, cqi] = [scale(40, -10, top, bottom), scale(15, 0, top, bottom)];
  for (const db of height > 130 ? [40, 30, 20, 10, 0, -10] : [40, 15, -10]) {
    level(snr(db), left, right);
    text(figure(db), left - 5, snr(db), "right", ink.accent);
  }
  [15, 0].forEach((step) => text(step, right + 6, cqi(step), "left", ink.downlink));
  for (let n = 0; n <= 6; n++) upright(left + ((right - left) * n) / 6, top, bottom);
  const keys = [["SNR, dB", ink.accent], ["CQI", ink.downlink], ["block errors", ink.bad], ["preambles", ink.warning]];
  const afterKeys = keys.reduce((at, [name, colour]) => text(name, at, 11, "left", colour), afterTitle + 6);

  const shown = scopes.intervals.filter((it) => it.time >= scopes.now - TREND_SECONDS);
  for (const { time, uplink, downlink, preambles } of shown) {
    const failed = uplink.failed + downlink.failed;
    const bar = ((bottom - top) * failed) / (failed + uplink.decoded + downlink.decoded || 1);
    Object.assign(pen, { fillStyle: `${ink.bad}aa` }).fillRect(x(time) - 1, bottom - bar, 2, bar);
    if (preambles) text("▲", x(time), bottom - 3, "center", ink.warning);
  }
  for (const [name, y, colour] of [["cqi", cqi, ink.downlink], ["uplink_snr_db", snr, ink.accent]]) {
    const runs = [];
    shown.filter((it) => it[name] != null).forEach((it, n, all) => {
      const point = [x(it.time), y(it[name])];
      // A silence breaks the line.
      n > 0 && it.time - all[n - 1].time < 1 ? runs.at(-1).push(point) : runs.push([[point[0] - 1.5, point[1]], point]);
    });
    runs.forEach((run) => line(run, colour, 1.5));
  }
  const lastSecond = shown.filter((it) => it.time > scopes.now - 1);
  const rate = (way) => figure(lastSecond.reduce((sum, it) => sum + it[way].octets, 0) * 8e-3);
  const rates = `UL ${rate("uplink")}  DL ${rate("downlink")} kbit/s`;
  if (scopes.radio && afterKeys + pen.measureText(rates).width < width) text(rates, width - 8, 11, "right");
}

function redraw() {
  if (scopes.isDue) return;
  scopes.isDue = true;
  requestAnimationFrame(() => {
    scopes.isDue = false;
    [drawSpectrum, drawConstellation, drawTrend].forEach((draw) => draw());
  });
}

for (const method of ["hello", "scene"]) {
  on(method, () => Object.assign(scopes, { radio: null, held: null, intervals: [], blank: "" }));
}
on("status", ({ time }) => (scopes.now = time));
on("statistics", (interval) => {
  scopes.intervals.push(interval);
  while (scopes.intervals[0].time < interval.time - TREND_SECONDS) scopes.intervals.shift();
});
on("radio", (radio) => {
  const held = radio?.cell === scopes.radio?.cell ? scopes.held : null;
  scopes.held = radio?.receiver?.spectrum_dbfs.map((db, n) => Math.max(db, held ? held[n] - HOLD_DECAY_DB : db));
  Object.assign(scopes, { radio, blank: radio ? "No cell is listening" : "This link has no samples" });
  redraw();
});
new ResizeObserver(redraw).observe(document.querySelector(".scopes"));
