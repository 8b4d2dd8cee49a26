// Sorts and filters the leaderboard. Without this script the table and the profiles still work.
(() => {
  const table = document.getElementById("board");
  const controls = document.getElementById("board-controls");
  const [search, kind, count] = controls.children;
  const headers = [...table.tHead.rows[0].cells];
  const rows = [...table.tBodies[0].rows];
  const titleOf = (row) => row.querySelector("a").textContent;

  function filter() {
    // Commas part alternatives, so that a few metrics can be seen side by side.
    const wanted = search.value.toLowerCase().split(",").map((text) => text.trim()).filter(Boolean);
    for (const row of rows) {
      const names = `${titleOf(row)}\n${row.dataset.name}`.toLowerCase();
      const isNamed = !wanted.length || wanted.some((text) => names.includes(text));
      const isOfKind = !kind.value || row.dataset.groups.split("|").includes(kind.value);
      row.hidden = !(isNamed && isOfKind);
    }
    const shown = rows.filter((row) => !row.hidden).length;
    count.textContent = `${shown} of ${rows.length} shown. Click a heading to sort.`;
  }

  // Names go from A to Z, and scores from the best down. A second click turns the order round.
  function sort(column) {
    const usual = column === 0 ? "ascending" : "descending";
    const reverse = column === 0 ? "descending" : "ascending";
    const order = headers[column].getAttribute("aria-sort") === usual ? reverse : usual;
    const sign = order === "ascending" ? 1 : -1;
    const scoreOf = (row) => row.cells[column].dataset.score;
    const isEmpty = (row) => column > 0 && scoreOf(row) === undefined;
    const compare = (a, b) =>
      column === 0 ? titleOf(a).localeCompare(titleOf(b)) : scoreOf(a) - scoreOf(b);
    const filled = rows.filter((row) => !isEmpty(row)).sort((a, b) => sign * compare(a, b));
    table.tBodies[0].append(...filled, ...rows.filter(isEmpty));
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column].setAttribute("aria-sort", order);
  }

  headers.forEach((header, column) => {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sort(column));
    header.append(button);
  });
  search.addEventListener("input", filter);
  kind.addEventListener("change", filter);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.querySelector(".profile:target .close")?.click();
  });
  controls.hidden = false;
  filter();
})();
