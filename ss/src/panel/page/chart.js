// The message sequence chart, with the markup and the style of the report's.

const MAX_ROWS = 500;
// What has come since the chart was last drawn. It waits while the chart is held.
const chart = { waiting: [], scene: null, lastStep: null };

function messageArrow({ kind, direction, message, channel, protection, octets }) {
  const way = direction === "uplink" ? "up" : "down";
  const arrow = element("summary", `arrow ${way}`, message);
  Object.assign(arrow, { title: printable(channel ?? protection ?? kind), tabIndex: -1 });
  const [fields, whole] = [element("pre", "", "…"), element("details", `message ${kind}`, arrow)];
  whole.addEventListener("toggle", async () => {
    if (!whole.open) return fields.remove();
    whole.append(fields);
    fields.textContent = await post("/fields", { kind, channel, octets }).then(
      (lines) => lines.join("\n"),
      () => `The fields need nrss to be running.\noctets: ${octets}`,
    );
  });
  return whole;
}

function chartRow(event) {
  const { time, step, cell, kind } = event;
  const startsStep = step !== chart.lastStep;
  chart.lastStep = step;
  const what = event.message != null
    ? messageArrow(event)
    : element("div", "remark", kind === "check" ? badge(event.verdict, `TP${event.purpose} check: ${event.verdict}`) : event.text);
  const gap = event.lost_before ? element("div", "remark", `${event.lost_before} more entries are in the log`) : null;
  const parts = [element("span", "time", time.toFixed(3)), element("b", "", startsStep ? step : ""), element("span", "", cell)];
  return element("div", startsStep && step ? "row step" : "row", ...parts, element("div", "lane", gap, what));
}

function drawChart() {
  const list = $("chart");
  if ($("hold").ariaPressed === "true" || !(chart.scene || chart.waiting.length)) return;
  if (chart.scene) list.replaceChildren();
  const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
  list.append(...chart.waiting.map(chartRow));
  while (list.childElementCount > MAX_ROWS) list.firstChild.remove();
  if (wasAtEnd) list.scrollTop = list.scrollHeight;
  Object.assign(chart, { waiting: [], scene: null });
}

on("scene", (scene) => Object.assign(chart, { scene, waiting: [], lastStep: null }));
on("event", (event) => {
  // The NAS message inside follows at once.
  if (event.kind !== "rrc" || !event.message.endsWith("InformationTransfer")) chart.waiting.push(event);
  if (chart.waiting.length > MAX_ROWS) chart.waiting.shift();
});
on("settled", drawChart);

$("hold").addEventListener("click", () => {
  $("hold").ariaPressed = String($("hold").ariaPressed !== "true");
  show($("chart-scene"), $("hold").ariaPressed === "true" ? $("scene").textContent : "");
  drawChart();
});

// The chart is one stop for the Tab key, however many messages it has.
$("chart").addEventListener("keydown", (event) => {
  const arrows = [...$("chart").querySelectorAll("summary")];
  const [at, last] = [arrows.indexOf(document.activeElement), arrows.length - 1];
  const next = { ArrowUp: at < 0 ? last : at - 1, ArrowDown: at < 0 ? last : at + 1, Home: 0, End: last }[event.key];
  if (next === undefined || event.target.tagName === "PRE") return;
  event.preventDefault();
  arrows[next]?.focus();
});
