// Listens to nrss, and finds it again when it has been away.

const RETRY_MS = 1000;
// nrss sends ten times a second.
const SILENCE_MS = 15000;

function showLink(isLive, words) {
  document.body.classList.toggle("offline", !isLive);
  document.querySelectorAll("fieldset").forEach((keys) => (keys.disabled = !isLive));
  $("cells").inert = !isLive;
  show($("link"), words);
}

function listen() {
  const source = new EventSource(`/events${location.search}`);
  let watchdog;
  const giveUp = () => {
    // The browser closes a stream that was refused, and would retry one that broke.
    const wasRefused = source.readyState === EventSource.CLOSED;
    source.close();
    clearTimeout(watchdog);
    showLink(false, wasRefused
      ? "nrss refuses this page. Open the address that it printed, or close other pages."
      : "nrss is not running. This is its last state, until it starts again.");
    setTimeout(listen, RETRY_MS);
  };
  source.onerror = giveUp;
  source.onopen = () => showLink(true, "Live");
  source.onmessage = ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(giveUp, SILENCE_MS);
    for (const { method, params } of [...JSON.parse(data), { method: "settled" }]) {
      listeners[method]?.forEach((listener) => listener(params));
    }
  };
}

listen();
