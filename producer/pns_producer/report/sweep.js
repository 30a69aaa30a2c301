// The table of a sweep. `parameters` are those that get a column; an opened row lists them all.
function showSweep({ rows, get, answerColumns, timeColumns, filters, filterBy, open }, parameters, colours) {
  const scenarios = parsed(byId("scenarios"));
  const scenarioOf = new Map(rows.map((row, index) => [row, scenarios[index]]));
  const winner = (row) => scenarioOf.get(row)[0] || null;
  const badge = (number) => element("span", `badge colour-${Math.min(number, colours + 1)}`, number);
  const valueColumn = (name) => ({
    title: name,
    value: (row) => scenarioOf.get(row)[1][name] ?? null,
    show: (value) => figure(value),
    numeric: true,
  });

  function opened(row, index) {
    const drawing = byId(`drawing-${winner(row)}`)?.querySelector(".drawing").cloneNode(true);
    const view = open(row, index, drawing ?? "");
    const values = Object.entries(scenarioOf.get(row)[1]).map(
      ([name, value]) => `${printable(name)} = ${value === null ? "none" : figure(value, [], true)}`,
    );
    view.prepend(element("p", "values", values.join(" · ")));
    return view;
  }

  showTable({
    rows,
    columns: [
      { title: "Scenario", value: get.id },
      ...parameters.map(valueColumn),
      ...answerColumns,
      { title: "Structure", value: winner, show: badge, numeric: true },
      ...timeColumns.filter(({ title }) => title === "Limit"),
    ],
    filters: [...filterBy("Structure", (row) => winner(row) && String(winner(row))), ...filters],
    searched: (row) => [get.id, get.status, get.note].map((value) => value(row)),
    open: opened,
  });
}
