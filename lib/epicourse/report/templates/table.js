"use strict";
// Sorting and searching of the index's table.
const table = document.getElementById("table");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];
const search = document.getElementById("search");

function compare(a, b, column, sign) {
  if (column === 0) return sign * a.cells[0].textContent.localeCompare(b.cells[0].textContent, "pt");
  const [x, y] = [a, b].map((row) => row.cells[column].dataset.value);
  if (x === "" || y === "") return (x === "") - (y === ""); // a missing value is last either way
  return sign * (x - y);
}

function sortBy(column) {
  const now = headings[column].getAttribute("aria-sort");
  const ascending = now ? now === "descending" : column === 0; // names from A, numbers from the largest
  for (const heading of headings) heading.removeAttribute("aria-sort");
  headings[column].setAttribute("aria-sort", ascending ? "ascending" : "descending");
  table.tBodies[0].append(...[...rows].sort((a, b) => compare(a, b, column, ascending ? 1 : -1)));
}

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function filter() {
  const words = plain(search.value).split(/\s+/);
  // IBGE's seventh digit only checks the other six.
  const matches = (row, word) => plain(row.cells[0].textContent).includes(word) || row.dataset.code === word.slice(0, 6);
  for (const row of rows) row.hidden = !words.every((word) => matches(row, word));
  const found = rows.filter((row) => !row.hidden).length;
  const status = document.getElementById("found");
  status.textContent = search.value ? status.dataset.text.replace("{some}", found).replace("{places}", rows.length) : "";
  document.getElementById("none").hidden = found > 0;
}

headings.forEach((heading, column) => heading.querySelector("button")?.addEventListener("click", () => sortBy(column)));
search.addEventListener("input", filter);
addEventListener("pageshow", filter); // going back may restore the text
