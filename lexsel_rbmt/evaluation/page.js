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

// A review: a second click takes a verdict back.
const chosen = 'button[aria-pressed="true"]';
let isSaved = true;
for (const button of document.querySelectorAll("button[data-verdict]")) {
  button.addEventListener("click", () => {
    const earlier = button.parentNode.querySelector(chosen);
    earlier?.setAttribute("aria-pressed", "false");
    if (earlier !== button) button.setAttribute("aria-pressed", "true");
    isSaved = false;
  });
}
document.querySelector("#save")?.addEventListener("click", (event) => {
  const rows = [...document.querySelectorAll("#review tbody tr")].map(
    (row) => `"${row.querySelector(chosen)?.dataset.verdict ?? ""}",${row.dataset.cells}`,
  );
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([event.target.dataset.header, ...rows], { type: "text/csv" }));
  link.download = "review.csv";
  link.click();
  isSaved = true;
});
window.addEventListener("beforeunload", (event) => {
  if (!isSaved) event.preventDefault();
});
