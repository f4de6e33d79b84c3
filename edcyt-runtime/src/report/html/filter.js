"use strict";

// Shows the rows of a matrix that match every word of its filter, and the columns that those rows use.
for (const matrix of document.querySelectorAll(".matrix")) {
  const filter = matrix.querySelector(".filter");
  const search = filter.querySelector("[type=search]");
  const onlyOpen = filter.querySelector("[type=checkbox]");
  const tables = [...matrix.querySelectorAll("table")].map((table) => {
    const head = table.tHead.rows[0];
    const rows = [...table.querySelectorAll("tbody tr")].map((element) => {
      const used = [...element.querySelectorAll(".badge")].map((badge) => badge.parentNode.cellIndex);
      const named = [element.firstChild, element.lastChild, ...used.map((column) => head.cells[column])];
      const text = named.map((cell) => cell.textContent).join(" ").toLowerCase();
      return { element, used, text, isOpen: element.querySelector(".failed, .open") !== null };
    });
    return { table, head, rows };
  });
  const total = tables.reduce((sum, { rows }) => sum + rows.length, 0);

  const apply = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const isFiltered = words.length > 0 || Boolean(onlyOpen?.checked);
    const matches = (row) => words.every((word) => row.text.includes(word)) && (row.isOpen || !onlyOpen?.checked);
    let count = 0;
    for (const { table, head, rows } of tables) {
      const shown = rows.filter(matches);
      const used = new Set([0, head.cells.length - 1, ...shown.flatMap((row) => row.used)]);
      for (const row of rows) row.element.hidden = !matches(row);
      for (const row of [head, ...shown.map((row) => row.element)]) {
        for (const cell of row.cells) cell.hidden = isFiltered && !used.has(cell.cellIndex);
      }
      for (const group of table.tBodies) group.hidden = [...group.rows].every((row) => row.hidden);
      table.parentNode.hidden = shown.length === 0;
      count += shown.length;
    }
    filter.querySelector("output").value = isFiltered ? `${count} of ${total} functions` : "";
  };
  filter.addEventListener("input", apply);
  // A browser may restore the fields after a reload.
  addEventListener("pageshow", () => (search.value || onlyOpen?.checked) && apply());
  filter.hidden = false;
}

// Not every browser unfolds what a link leads into.
const unfold = (hash) => document.getElementById(hash.slice(1))?.closest("details")?.setAttribute("open", "");
addEventListener("click", (event) => unfold(event.target.closest("a")?.hash ?? ""));
unfold(location.hash);
