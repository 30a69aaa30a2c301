// What an instance opens to: its messages, its structure or its ranked structures, and their flows.

// Flows come from a linear program, whose last digits are noise.
const flowAmount = (number) => String(Number(number.toPrecision(9)));

function unitList(units, className = () => "") {
  const list = element("ul", "chips");
  for (const unit of units) list.append(element("li", className(unit), printable(unit)));
  return list;
}

function amountTable(titles, entries) {
  const table = element("table", "", element("tr", "", element("th", "", titles[0]), element("th", "number", titles[1])));
  for (const [name, value] of entries) {
    table.append(element("tr", "", element("td", "", printable(name)), element("td", "number", flowAmount(value))));
  }
  return table;
}

function flowsView({ sizes, net_flows: netFlows, cost }, total) {
  const parts = [
    ["fixed", cost.fixed],
    ["proportional", cost.proportional],
    ["raw materials", cost.raw_materials],
    ["revenue", -cost.revenue],
    ["total", total],
  ];
  return element(
    "div",
    "flows",
    amountTable(["Annual cost", ""], parts),
    amountTable(["Unit", "Size"], Object.entries(sizes)),
    amountTable(["Material", "Net flow"], Object.entries(netFlows)),
  );
}

function alternativeView({ objective, units, flows }, rank, best, isProved, objectiveTitle) {
  const title = `Rank ${rank}: ${objectiveTitle.toLowerCase()} ${amount(objective)}${isProved ? "" : " (not proved)"}`;
  const kept = new Set(units);
  const dropped = [...best].filter((unit) => !kept.has(unit));
  const change = (unit) => (!kept.has(unit) ? "dropped" : best.has(unit) ? "" : "added");
  const view = element("div", "", element("h3", "", title), unitList([...units, ...dropped], change));
  if (flows) {
    const fold = element("details", "", element("summary", "", "Sizes and flows"), flowsView(flows, objective));
    fold.open = rank === 1;
    view.append(fold);
  }
  return view;
}

function detailsView(record, details, objectiveTitle) {
  const view = element("div", "details");
  if (record.verdict === "contradicts") view.append(element("p", "message", printable(record.note)));
  if (details === null) {
    view.append(element("p", "quiet", "There was no room for this record on the page. It is in results.jsonl."));
    return view;
  }
  const [units, alternatives, provedRanks, flows, message, warnings, microseconds, nodes, attempts] = details;
  if (message) view.append(element("p", "message", printable(message)));
  for (const warning of warnings) view.append(element("p", "message", `Warning: ${printable(warning)}`));

  if (alternatives.length) {
    const best = new Set(units);
    alternatives.forEach((alternative, at) => {
      const ranked = { flows: at ? null : flows, ...alternative };
      view.append(alternativeView(ranked, at + 1, best, at < provedRanks, objectiveTitle));
    });
    if (alternatives.length > 1) {
      view.append(element("p", "quiet", "Units that rank 1 lacks are marked +; those that only it has are struck out."));
    }
  } else if (record.objective !== null) {
    view.append(element("h3", "", `Structure of ${count(units.length)} unit${units.length === 1 ? "" : "s"}`));
    view.append(unitList(units), flows ? flowsView(flows, record.objective) : "");
  }

  const stages = ["read", "reduce", "solve", "check"];
  const facts = [
    record.method && `method ${record.method}`,
    `nodes ${count(nodes)}`,
    ...stages.map((stage, at) => `${stage} ${duration(microseconds[at] / 1e6)}`),
    record.worker && `worker ${printable(record.worker)}`,
    attempts > 1 && `${attempts} attempts`,
  ];
  view.append(element("p", "quiet", facts.filter(Boolean).join(" · ")));
  return view;
}
