// The commands of `nrss cell`. Each is one call of the API.

// By then a status has come that was made after a call.
const STATUS_DELAY_MS = 600;
// TS 24.501 9.11.3.2 and 9.11.4.2.
const CAUSES = {
  mobility: {
    3: "Illegal UE", 6: "Illegal ME", 7: "5GS services not allowed", 9: "Identity cannot be derived",
    10: "Implicitly de-registered", 11: "PLMN not allowed", 12: "Tracking area not allowed",
    13: "Roaming not allowed here", 15: "No suitable cells", 22: "Congestion", 27: "N1 mode not allowed",
    62: "No slices available", 73: "Network not authorized", 111: "Protocol error",
  },
  session: {
    8: "Operator determined barring", 26: "Insufficient resources", 27: "Missing or unknown DNN",
    28: "Unknown session type", 29: "Authentication failed", 31: "Rejected, unspecified",
    33: "Option not subscribed", 50: "IPv4 only", 51: "IPv6 only",
  },
};

async function command(control, what, method, params = {}) {
  if (control.ariaBusy) return;
  control.ariaBusy = "true";
  show($("outcome"), `${what}…`, "");
  try {
    await post("/call", { method, params });
    show($("outcome"), `${what}: done`, "good");
    return true;
  } catch (error) {
    show($("outcome"), `${what}: ${error.message}`, "bad");
  } finally {
    control.ariaBusy = null;
  }
}

for (const key of document.querySelectorAll("[data-call]")) {
  key.addEventListener("click", () => command(key, key.textContent, key.dataset.call));
}

// One call at a time, so that the last position of a control is the one that holds.
$("cells").addEventListener("change", async ({ target }) => {
  const wanted = () => (target.type === "range" ? target.valueAsNumber : target.value);
  const card = target.closest("li");
  card.isInHand = true;
  clearTimeout(card.release);
  for (let level; !target.ariaBusy && level !== wanted(); ) {
    level = wanted();
    if (!(await command(target, target.ariaLabel, "level", { cell: target.dataset.cell, level }))) break;
  }
  // The bench may give another level than was asked for.
  if (!target.ariaBusy) card.release = setTimeout(() => Object.assign(card, { isInHand: false, shown: null }), STATUS_DELAY_MS);
});

function onSubmit(id, act) {
  $(id).addEventListener("submit", (event) => {
    event.preventDefault();
    act($(id).querySelector("button"), $(id).elements);
  });
}

function listCauses() {
  const { on: request, cause } = $("reject").elements;
  const isSession = request.value.startsWith("PDU");
  const causes = Object.entries(isSession ? CAUSES.session : CAUSES.mobility);
  const usual = isSession ? "26" : "22";
  rebuild(cause, isSession, () => causes.map(([code, name]) => new Option(`#${code} ${name}`, code, false, code === usual)));
}
$("reject").elements.on.addEventListener("change", listCauses);
listCauses();

onSubmit("reject", (key, { on: request, cause, t3346, times }) => {
  const number = (field) => (field.value === "" ? null : Number(field.value));
  command(key, "Reject", "reject", { on: request.value, cause: number(cause), t3346: number(t3346), times: number(times) });
});

onSubmit("sms", async (key, { text }) => {
  const sent = text.value;
  if ((await command(key, "Short message", "sms", { text: sent })) && text.value === sent) text.value = "";
});

// Other clients may have made rules of any kind.
function ruleChip({ rule, on: request, amend, then = [], times }) {
  const sent = then.find((call) => call.method === "send")?.params;
  const cause = sent?.fields?.["5gmm-cause"] ?? sent?.fields?.["5gsm-cause"];
  const what = amend ? `Amend ${amend}` : cause != null ? `${sent.message} #${cause}` : `${then.length ? "Answer" : "Ignore"} ${request}`;
  const key = element("button", "", "Clear");
  key.ariaLabel = `Clear rule ${rule}`;
  key.addEventListener("click", async () => {
    if (await command(key, key.ariaLabel, "clear", { rule })) $("reject").querySelector("button").focus();
  });
  return element("li", "", times == null ? what : `${what}, ${times} left`, key);
}

on("status", ({ rules }) => rebuild($("rules"), rules ?? [], (all) => all.map(ruleChip)));
on("hello", () => show($("outcome"), "", ""));
