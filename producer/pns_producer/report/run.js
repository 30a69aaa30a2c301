// The table of a run, and the parts that a sweep's table shares with it.

// `fields` names the entries of a row, and `block` is the size of a block of details.
function recordsOf(fields, block) {
  const get = Object.fromEntries(fields.map((name, at) => [name, (row) => row[at]]));
  const rows = readRows();
  const blocks = document.querySelectorAll("script.details");
  const has = (value) => rows.some((row) => value(row) !== null);
  const isCost = (row) => get.minimised(row) === "cost";
  const show = (value, row) => figure(value, [get.objective(row), get.bound(row)], !isCost(row));
  const unlessOptimal = (value) => (row) => (get.status(row) === "optimal" ? null : value(row));
  const gapOf = (row) => relativeGap(get.objective(row), get.bound(row));

  function showStatus(status, row) {
    const label = statusLabel(status);
    if (get.warnings(row)) label.append(Object.assign(element("span", "warned", "!"), { title: "It has warnings" }));
    return label;
  }

  // A column that no row fills is left out.
  const answerColumns = [
    { title: "Status", value: get.status, show: showStatus },
    { title: "Weight", value: (row) => (isCost(row) ? null : get.objective(row)), show, numeric: true },
    { title: "Annual cost", value: (row) => (isCost(row) ? get.objective(row) : null), show, numeric: true },
    { title: "Gap", value: unlessOptimal(gapOf), show: gap, numeric: true },
    { title: "Bound", value: unlessOptimal(get.bound), show, numeric: true, minor: true },
    { title: "Reference", value: get.verdict, show: statusLabel, minor: true },
  ].filter(({ value }) => has(value));
  const timeColumns = [
    { title: "Time", value: get.seconds, show: duration, numeric: true, minor: true },
    { title: "Limit", value: get.time_limit, show: duration, numeric: true, minor: true },
  ].filter(({ value }) => has(value));

  function filterBy(title, value) {
    const found = [...new Set(rows.map(value))].filter(Boolean).sort();
    const choices = Object.fromEntries(found.map((choice) => [choice, (row) => value(row) === choice]));
    return found.length > 1 ? [{ title, choices }] : [];
  }
  const notes = { "needs attention": get.note, "has warnings": get.warnings };

  function open(row, index, drawing) {
    const details = parsed(blocks[Math.floor(index / block)])[index % block];
    const record = Object.fromEntries(fields.map((name, at) => [name, row[at]]));
    return detailsView(record, details, parsed(byId("texts")), drawing);
  }

  const filters = [
    ...filterBy("Status", get.status),
    ...filterBy("Reference", get.verdict),
    { title: "Notes", choices: notes },
  ];
  return { rows, get, answerColumns, timeColumns, filters, filterBy, open };
}

// `undrawn` says why a row has no drawing.
function showRun({ rows, get, answerColumns, timeColumns, filters, filterBy, open }, undrawn) {
  const simple = (text) => text.toLowerCase().replace(/[\s_-]/g, "");
  const isInId = (name, id) => id.includes(name) || simple(id).includes(simple(name));
  const namesAddNothing = rows.every((row) => isInId(get.name(row), get.id(row)));
  const showChosen = (chosen, row) => `${count(chosen)}${get.units(row) ? ` of ${count(get.units(row))}` : ""}`;

  function drawingOf(row, index) {
    const svg = byId(`drawing-${index}`);
    if (svg) return element("div", "drawing", svg.content.cloneNode(true));
    if (undrawn.postponed.includes(index)) return element("p", "quiet", undrawn.later);
    return get.objective(row) === null ? "" : element("p", "quiet", undrawn.never);
  }

  showTable({
    rows,
    columns: [
      { title: "Instance", value: get.id },
      ...(namesAddNothing ? [] : [{ title: "Name", value: get.name, minor: true }]),
      ...answerColumns,
      { title: "Units chosen", value: (row) => get.chosen(row) || null, show: showChosen, numeric: true, minor: true },
      ...timeColumns,
    ],
    filters: [...filters, ...filterBy("Objective", get.minimised), ...filterBy("Class", get.problem_class)],
    searched: (row) => [get.id, get.name, get.status, get.problem_class, get.note].map((value) => value(row)),
    open: (row, index) => open(row, index, drawingOf(row, index)),
  });
}
