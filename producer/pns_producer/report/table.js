// A table to sort and filter. Only one page of it is in the document, so its size does not slow the browser.

const PAGE = 100;

function readRows() {
  return [...document.querySelectorAll("script.rows")].flatMap((script) => parsed(script));
}

// A column is {title, value(row), show(value, row), numeric, minor}; a phone hides the minor ones.
// A filter is {title, choices: {label: test(row)}}.
// `open(row, index)`, if given, makes the content that a row opens to.
function showTable({ rows, columns, filters, searched, open }) {
  const body = byId("table").tBodies[0];
  let order = rows.map((_, index) => index);
  let matching = order;
  let first = 0;
  let texts;

  function drawRow(index) {
    const row = rows[index];
    const line = element("tr", "");
    for (const { title, value, show = breakable, numeric, minor } of columns) {
      const content = value(row);
      const shown = element("span", "", content === null ? "" : show(content, row));
      line.append(element("td", `${numeric ? "number" : "text"}${minor ? " minor" : ""}`, shown));
      if (numeric) line.lastChild.dataset.title = printable(title);
    }
    if (open) {
      const button = element("button", "opener", ...line.firstChild.childNodes);
      button.ariaExpanded = false;
      line.firstChild.append(button);
      line.className = "opens";
      line.onclick = () => {
        const wasOpen = button.ariaExpanded === "true";
        button.ariaExpanded = !wasOpen;
        if (wasOpen) return line.nextSibling.remove();
        const cell = element("td", "", open(row, index));
        cell.colSpan = columns.length;
        line.after(element("tr", "opened", cell));
      };
    }
    return line;
  }

  function draw(from) {
    first = from;
    const last = Math.min(first + PAGE, matching.length);
    body.replaceChildren(...matching.slice(first, last).map(drawRow));
    byId("shown").textContent = last
      ? `${count(first + 1)} to ${count(last)} of ${count(matching.length)}`
      : "No instance matches";
    byId("previous").disabled = first === 0;
    byId("next").disabled = last === matching.length;
    byId("previous").hidden = byId("next").hidden = matching.length <= PAGE;
  }

  function filter() {
    const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length) texts ??= rows.map((row) => searched(row).join("\n").toLowerCase());
    const tests = selects.map((select, at) => filters[at].choices[select.value]).filter(Boolean);
    matching = order.filter(
      (index) => tests.every((test) => test(rows[index])) && words.every((word) => texts[index].includes(word)),
    );
    draw(0);
  }

  // Empty cells come last in both directions. The rows arrive in the order of the first column.
  function sort(column, header) {
    const sign = header.ariaSort === "ascending" ? -1 : 1;
    for (const other of header.parentNode.children) other.ariaSort = null;
    header.ariaSort = sign > 0 ? "ascending" : "descending";
    const keys = rows.map(column === columns[0] ? (_, index) => index : column.value);
    const compare = column.numeric || column === columns[0] ? (a, b) => a - b : collator.compare;
    order = rows.map((_, index) => index);
    order.sort((a, b) => {
      if (keys[a] === keys[b]) return 0;
      return keys[a] === null ? 1 : keys[b] === null ? -1 : sign * compare(keys[a], keys[b]);
    });
    filter();
  }

  const collator = new Intl.Collator("en", { numeric: true });
  const selects = filters.map(({ title, choices }) => {
    const labels = Object.keys(choices);
    const select = element("select", "", new Option(`${title}: any`, ""), ...labels.map((l) => new Option(l, l)));
    select.ariaLabel = title;
    select.onchange = filter;
    return select;
  });
  byId("table").classList.toggle("stacks", Boolean(open));
  byId("controls").append(...selects);
  for (const column of columns) {
    const header = element("th", `${column.numeric ? "number" : ""}${column.minor ? " minor" : ""}`, element("button", "", breakable(column.title)));
    header.scope = "col";
    header.onclick = () => sort(column, header);
    if (column === columns[0]) header.ariaSort = "ascending";
    byId("table").tHead.rows[0].append(header);
  }
  byId("search").oninput = filter;
  for (const [id, step] of [["previous", -PAGE], ["next", PAGE]]) {
    byId(id).onclick = () => {
      draw(first + step);
      byId("instances").scrollIntoView();
    };
  }
  filter();
  byId("browser").hidden = false;
}
