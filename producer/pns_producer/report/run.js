// The table of one run. `fields` names the entries of a row, and `block` is the size of a block of details.
function showRun(fields, block, objective, hasReference) {
  const get = Object.fromEntries(fields.map((name, at) => [name, (row) => row[at]]));
  const rows = readRows();
  const blocks = document.querySelectorAll("script.details");
  const [objectiveTitle, objectiveAmount] = objective === "cost" ? ["Cost", flowAmount] : ["Weight", amount];

  function choicesOf(value) {
    const found = [...new Set(rows.map(value))].filter(Boolean).sort();
    return Object.fromEntries(found.map((choice) => [choice, (row) => value(row) === choice]));
  }

  const columns = [
    { title: "Instance", value: get.id },
    { title: "Name", value: get.name },
    { title: "Status", value: get.status, show: statusLabel },
    { title: objectiveTitle, value: get.objective, show: objectiveAmount, numeric: true },
    { title: "Bound", value: get.bound, show: objectiveAmount, numeric: true },
    ...(hasReference ? [{ title: "Reference", value: get.verdict, show: statusLabel }] : []),
    { title: "Class", value: get.problem_class },
    { title: "Units", value: get.units, show: count, numeric: true },
    { title: "Kept", value: get.reduced_units, show: count, numeric: true },
    { title: "Chosen", value: (row) => get.chosen(row) || null, show: count, numeric: true },
    { title: "Time", value: get.seconds, show: duration, numeric: true },
  ];
  const notes = { "needs attention": (row) => get.note(row), "has warnings": (row) => get.warnings(row) };
  showTable({
    rows,
    columns,
    filters: [
      { title: "Status", choices: choicesOf(get.status) },
      { title: "Class", choices: choicesOf(get.problem_class) },
      ...(hasReference ? [{ title: "Reference", choices: choicesOf(get.verdict) }] : []),
      { title: "Notes", choices: notes },
    ],
    searched: (row) => [get.id, get.name, get.status, get.problem_class, get.note].map((value) => value(row)),
    open: (row, index) => {
      const details = JSON.parse(blocks[Math.floor(index / block)].textContent)[index % block];
      const record = Object.fromEntries(fields.map((name, at) => [name, row[at]]));
      return detailsView(record, details, objectiveTitle);
    },
  });
}
