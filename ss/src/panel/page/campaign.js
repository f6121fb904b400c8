// How far a campaign has come, and its results.

const MAX_RESULTS = 200;
const campaign = { total: 0, tally: {}, words: "" };

function showProgress() {
  const counts = Object.entries(campaign.tally);
  const done = counts.reduce((sum, [, count]) => sum + count, 0);
  const share = ([verdict, count]) => {
    const part = element("span", verdict);
    part.style.width = `${(100 * count) / campaign.total}%`;
    return part;
  };
  rebuild($("tally"), counts, () => counts.map(([verdict, count]) => badge(verdict, `${count} ${verdict}`)));
  rebuild($("progress"), [counts, campaign.total], () => counts.map(share));
  Object.assign($("progress"), { ariaValueNow: done, ariaValueMax: campaign.total });
  show($("standing"), done && done === campaign.total ? `all ${done} done` : campaign.words);
}

on("hello", () => {
  Object.assign(campaign, { total: 0, tally: {}, words: "" });
  $("results").replaceChildren();
});

on("campaign", ({ begun, total, estimate }) => Object.assign(campaign, { total, words: `${begun} of ${total}, ${estimate}` }));

on("result", ({ files, title, verdict, step, reason, known, tally }) => {
  const why = reason == null ? title : `${step == null ? "" : `Step ${step}: `}${reason}`;
  const list = $("results");
  list.prepend(element("li", verdict, badge(verdict), element("span", "", files), element("span", "", why, known && ` (known: ${known})`)));
  // Passes make room first.
  if (list.childElementCount > MAX_RESULTS) ([...list.querySelectorAll("li.pass")].slice(1).at(-1) ?? list.lastChild).remove();
  campaign.tally = tally;
});

on("settled", showProgress);
