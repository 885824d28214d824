"use strict";

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = (a, b) =>
    a.dataset.value && b.dataset.value
      ? a.dataset.value - b.dataset.value
      : a.textContent.localeCompare(b.textContent);
  const column = heading.cellIndex;
  const rows = [...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column]));
  body.append(...rows);
}

// Whoever searches may not have the accents at hand.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function search(text) {
  const query = folded(text.trim());
  const has = (node) => folded(node.textContent).includes(query);
  const rows = [...box.closest("section").querySelectorAll("tbody tr")];
  for (const row of [...rows, ...document.querySelectorAll("#learned tbody tr")]) {
    row.hidden = !has(row);
    for (const details of row.querySelectorAll("details")) {
      details.open = query.length > 2 && has(details);
    }
  }
  const shown = rows.filter((row) => !row.hidden).length;
  const output = document.querySelector("output");
  output.value = `${shown} of ${rows.length} ${output.dataset.counted}`;
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => sortBy(heading));
}
const box = document.querySelector("input");
box.addEventListener("input", () => search(box.value));
for (const button of document.querySelectorAll("button[data-query]")) {
  button.addEventListener("click", () => {
    search((box.value = button.dataset.query));
    box.scrollIntoView();
  });
}
search(box.value);
