// What all parts of the page use. The files are joined into one module.

const $ = (id) => document.getElementById(id);

// By method, what to do with a notification. `hello` begins each connection.
const listeners = {};
const on = (method, listener) => (listeners[method] ??= []).push(listener);

// Spells out what could hide or reorder text, as the report does.
const printable = (text) =>
  String(text).replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (c) => `\\u{${c.codePointAt(0).toString(16)}}`);

// Nothing on this page is made from markup, so text from a UE stays text.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((it) => it != null).map((it) => (it instanceof Node ? it : printable(it))));
  return made;
}

// Leaves alone what has not changed, so that a selection stays and nothing is read out twice.
function show(node, text, tone) {
  if (node.textContent !== printable(text)) node.textContent = printable(text);
  if (tone !== undefined) node.className = tone;
}

function rebuild(node, data, build) {
  const key = JSON.stringify(data);
  if (node.builtFrom !== key) node.replaceChildren(...build(data));
  node.builtFrom = key;
}

function lamp(name, tone) {
  const node = $(`lamp-${name}`);
  tone ? (node.className = tone) : node.removeAttribute("class");
  node.ariaLabel = `${node.textContent}: ${tone ? "yes" : "no"}`;
}

const figure = (value, digits = 0) =>
  value == null ? "–" : (Number(value.toFixed(digits)) + 0).toFixed(digits).replace("-", "−");

const badge = (verdict, text = verdict) => element("span", `badge ${verdict}`, text);

async function post(path, body) {
  const response = await fetch(path + location.search, { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Error((await response.text()).trim());
  const { result, error } = await response.json();
  if (error) throw new Error(error.message);
  return result;
}
