// The cells, the UE, and the figures of the radio link.

const LOWEST_DB = -40;
// With their decibels from a serving cell's (TS 38.508-1 Table 6.2.2.1-3).
const LEVELS = {
  serving: ["Serving", 0],
  "suitable-intra-frequency": ["Suitable −6", -6],
  "suitable-inter-frequency": ["Suitable −11", -11],
  "non-suitable": ["Non-suitable", -27],
  off: ["Off", LOWEST_DB],
};

function cellCard([name, cell]) {
  const [choice, slider] = [element("select"), element("input")];
  choice.append(...Object.entries(LEVELS).map(([level, [words]]) => new Option(words, level)));
  choice.append(Object.assign(new Option("", "other"), { disabled: true, hidden: true }));
  Object.assign(slider, { type: "range", min: LOWEST_DB, max: 0, ariaLabel: `Level of Cell ${name} in dB` });
  choice.ariaLabel = `Level of Cell ${name}`;
  choice.dataset.cell = slider.dataset.cell = name;
  const carrier = `n${cell.band} · ${Number((cell.downlink_hz / 1e6).toFixed(3))} MHz`;
  const place = cell.channel == null ? carrier : `${carrier} · ch ${cell.channel}`;
  const about = element("span", "", place, element("br"), element("small"));
  return element("li", "", element("b", "", name), about, element("span", "level"), element("span", "command", choice, slider));
}

function showCells(cells) {
  const all = Object.entries(cells);
  const fixed = all.map(([name, { band, downlink_hz, channel }]) => [name, { band, downlink_hz, channel }]);
  rebuild($("cells"), fixed, () => (all.length ? fixed.map(cellCard) : [element("small", "", "The WLAN alone")]));
  all.forEach(([, { level, level_dbm, plmn, tac, pci }], n) => {
    const card = $("cells").children[n];
    const dbm = level_dbm == null ? "" : ` · ${figure(level_dbm)} dBm`;
    card.className = { serving: "good", off: "" }[level] ?? "warning";
    show(card.querySelector("small"), `${plmn} · TAC ${tac} · PCI ${pci}${dbm}`);
    const [words, db] = LEVELS[level] ?? [`${figure(level)} dB`, level];
    const [choice, slider] = card.querySelectorAll("select, input");
    show(card.querySelector(".level"), words);
    if (card.isInHand || card.querySelector(":active") || card.shown === level) return;
    show(choice.lastChild, words);
    [choice.value, slider.value, card.shown] = [level in LEVELS ? level : "other", db, level];
  });
  lamp("air", all.some(([, cell]) => cell.level !== "off") && "warning");
}

function showUe({ registered, connected, cell, identities, pdu_sessions, ims, packets }) {
  const [state, tone] = registered
    ? [connected ? "Registered, connected" : "Registered, idle", "good"]
    : connected ? ["Connected, not registered", "warning"] : ["No UE is registered", ""];
  show($("ue-state"), state, tone);
  lamp("registered", registered && "good");
  lamp("connected", connected && "good");
  const facts = [
    ["Cell", connected ? cell : null],
    ["IMSI", identities.imsi],
    ["5G-GUTI", identities["5g-guti"]],
    ...pdu_sessions.map(({ id, ipv4, type, slice }) => [`PDU ${id}`, `${ipv4 ?? type}, slice ${slice}`]),
    ["IMS", ims ? "registered" : null],
    ["Packets", pdu_sessions.length ? `${packets.uplink} up, ${packets.downlink} down` : null],
  ];
  rebuild($("ue-facts"), facts.filter(([, fact]) => fact != null), (known) =>
    known.flatMap(([name, fact]) => [element("dt", "", name), element("dd", "", fact)]),
  );
}

on("status", (status) => {
  show($("clock"), figure(status.time, 1));
  showCells(status.cells);
  showUe(status);
});

on("radio", (radio) => {
  const { uplink, states = [], trouble } = radio ?? {};
  const toneOf = ({ state, advice }) => (advice ? (state === "clipping" ? "bad" : "warning") : state === "good" ? "good" : "");
  const [receiver, up, down] = [0, 1, 2].map((n) => (states[n]?.advice ? toneOf(states[n]) : ""));
  show($("radio-cell"), radio ? `Cell ${radio.cell}` : "");
  show($("level"), figure(uplink?.level_dbfs, 1), receiver);
  show($("snr"), figure(uplink?.snr_db, 1), up);
  show($("errors"), figure(radio?.uplink_error_rate == null ? null : 100 * radio.uplink_error_rate), up);
  show($("cqi"), figure(radio?.cqi), down);
  show($("timing"), figure(uplink?.timing_us, 2));
  show($("frequency"), figure(uplink?.frequency_error_hz));
  rebuild($("states"), states, () =>
    states.map((it) => {
      const item = element("li", toneOf(it), `${it.part} `, element("b", "", it.state), element("small", "", it.figures));
      return Object.assign(item, { title: it.figures });
    }),
  );
  const first = states.find((it) => it.advice);
  const remarks = [first && `${first.part}: ${first.advice.replaceAll("`", "")}.`, trouble && `Our radio has had ${trouble}.`];
  show($("advice"), remarks.filter(Boolean).join(" "));
  lamp("clipping", receiver);
  lamp("trouble", trouble && "bad");
});

on("hello", ({ version, profile, ue, has_controls }) => {
  document.body.classList.toggle("has-controls", has_controls);
  document.body.classList.toggle("has-campaign", !has_controls);
  show($("about"), `${ue} on ${profile} · nrss ${version}`);
});

on("scene", ({ id, title }) => {
  show($("scene"), id);
  show($("title"), title);
  document.title = `nrss: ${printable(id)}`;
});
