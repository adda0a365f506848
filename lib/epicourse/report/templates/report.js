"use strict";
const charts = JSON.parse(document.getElementById("charts").textContent);
const boxes = [...document.querySelectorAll(".chart")];
const chooser = document.getElementById("highlight"); // only on the index

const DAY = 864e5;
let onPaper = {};

// Plotly's script comes with English only.
const language = document.documentElement.lang;
const isPortuguese = language === "pt-BR";
if (isPortuguese) {
  const months = (month) => Array.from({ length: 12 }, (_, n) => new Date(2000, n).toLocaleString(language, { month }).replace(".", ""));
  const days = { date: "%d/%m/%Y", dayMonthYear: "%d/%m/%Y", dayMonth: "%-d %b" };
  Plotly.register({
    moduleType: "locale",
    name: language,
    dictionary: JSON.parse(document.getElementById("hints").textContent),
    format: { decimal: ",", thousands: ".", months: months("long"), shortMonths: months("short"), ...days },
  });
}
const digits = isPortuguese ? { exponentformat: "none", separatethousands: true } : {}; // 20.000 for 20k

// The dates that each chart holds, and those that it shows: at first, up to two years.
for (const chart of charts) {
  const days = chart.traces.flatMap((trace) => trace.x).sort();
  chart.whole = [Date.parse(days[0]) - 4 * DAY, Date.parse(days.at(-1)) + 4 * DAY];
  chart.shown = [Math.max(chart.whole[0], chart.whole[1] - 730 * DAY), chart.whole[1]];
}

const dates = (chart) => chart.shown.map((time) => new Date(time || 0).toISOString().slice(0, 10));

function highest(chart) {
  const [first, last] = dates(chart);
  const top = (trace) => trace.y.reduce((most, y, i) => (first <= trace.x[i] && trace.x[i] <= last ? Math.max(most, y) : most), 0);
  return Math.max(...chart.traces.map(top)) || 1;
}

// Buttons, since on a touch screen a drag must scroll the page.
function look(chart, zoom, move) {
  const [start, end] = chart.whole;
  const span = Math.min(end - start, Math.max(14 * DAY, zoom * (chart.shown[1] - chart.shown[0])));
  const last = Math.min(end, Math.max(start + span, chart.shown[1] + move * span));
  chart.shown = [last - span, last];
}

function layout(chart) {
  const one = { type: "line", xref: "paper", x0: 0, x1: 1, y0: 1, y1: 1, line: { dash: "dash", width: 1 } };
  const top = chart.threshold ? Math.min(4, Math.max(2, highest(chart))) : Math.min(highest(chart), chart.top ?? Infinity);
  return {
    margin: { l: 50, r: 10, t: 10, b: 30 },
    xaxis: { type: "date", automargin: true, range: dates(chart), ...(isPortuguese && { hoverformat: "%d/%m/%Y" }) },
    yaxis: { title: { text: chart.unit }, automargin: true, range: [0, 1.05 * top], ...digits },
    barmode: "overlay",
    shapes: chart.threshold ? [one] : [],
    showlegend: !!chooser || chart.traces.filter((trace) => trace.showlegend !== false).length > 1,
    legend: { orientation: "h", y: 1, yanchor: "bottom", traceorder: "normal" },
    ...onPaper,
    hoverlabel: { namelength: -1 },
    hovermode: chooser ? "closest" : "x",
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
}

function styled(chart) {
  if (!chooser) return chart.traces;
  const picked = (trace) => trace.meta === chooser.value;
  const weight = (trace) => (picked(trace) ? 4 : trace.showlegend ? 2 : 1);
  const traces = chart.traces.map((trace) => ({
    ...trace,
    line: { color: picked(trace) ? "#D55E00" : trace.line.color, width: weight(trace) },
    opacity: weight(trace) > 1 ? 1 : 0.35,
    showlegend: weight(trace) > 1,
  }));
  return traces.sort((a, b) => a.line.width - b.line.width); // the named curves go on top
}

function drawIn(box) {
  const chart = charts[box.dataset.chart];
  return Plotly.react(box, styled(chart), layout(chart), { responsive: true, displayModeBar: false, ...(isPortuguese && { locale: language }) });
}

const draw = () => Promise.all(boxes.map(drawIn));

for (const box of boxes) {
  for (const button of box.parentElement.querySelectorAll(".zoom button")) {
    button.addEventListener("click", () => {
      look(charts[box.dataset.chart], Number(button.dataset.zoom ?? 1), Number(button.dataset.move ?? 0));
      drawIn(box);
    });
  }
}

draw().then(() => {
  if (!chooser) return;
  chooser.addEventListener("change", draw);
  for (const box of boxes) {
    box.on("plotly_click", (event) => {
      const page = event.points[0].data.meta;
      chooser.value = chooser.value === page ? "" : page;
      setTimeout(draw); // Plotly must finish with the click before it is redrawn
    });
  }
});

// Paper is wider than a phone, and the legend then needs only one line.
function printing(sizes) {
  if (!document.querySelector("main.bulletin")) return;
  onPaper = sizes;
  document.body.classList.toggle("printing", "width" in sizes);
  boxes.forEach((box) => Plotly.purge(box));
  draw();
}
addEventListener("beforeprint", () => printing({ width: 700, margin: { l: 50, r: 10, t: 32, b: 30 } }));
addEventListener("afterprint", () => printing({}));
