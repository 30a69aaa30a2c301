// What an instance opens to: its messages, its structure or its ranked structures, and their flows.

function unitList(units, className = () => "") {
  const list = element("ul", "chips");
  for (const unit of units) list.append(element("li", className(unit), breakable(unit)));
  return list;
}

// A line is a name and its numbers. An empty column is left out, and decimal points stand in line.
function amountTable(titles, lines, hasTotal = false) {
  const texts = lines.map((line) => line.map((cell, at) => (!at ? cell : cell === undefined ? "" : figure(cell))));
  const fraction = (text) => text.match(/\..*/)?.[0] ?? "";
  const rows = [element("tr", "", element("th", "", titles[0]))];
  rows.push(...texts.map(([name]) => element("tr", "", element("td", "", breakable(name)))));
  for (let at = 1; at < titles.length; at++) {
    if (!texts.some((line) => line[at])) continue;
    const widest = texts.reduce((most, line) => Math.max(most, fraction(line[at]).length), 0);
    rows[0].append(element("th", "number", titles[at]));
    texts.forEach((line, number) => {
      const tail = element("span", "fraction", fraction(line[at]));
      tail.style.minWidth = `${Math.max(widest - 0.5, 0)}ch`;
      rows[number + 1].append(element("td", "number", line[at].split(".")[0], tail));
    });
  }
  if (hasTotal) rows.at(-1).className = "total";
  return element("div", "", element("table", "", ...rows));
}

// As pns/breakdown.py does it. A record of release 1.0 has only sizes, net flows and the four totals.
function flowsView(flows, total) {
  const entry = (amounts, name) => (amounts && Object.hasOwn(amounts, name) ? amounts[name] : undefined);
  const { cost } = flows;
  const parts = [
    ["fixed", cost.fixed],
    ["proportional", cost.proportional],
    ["raw materials", cost.raw_materials],
    ["revenue", -cost.revenue],
    ["total", total],
  ];
  const units = Object.entries(flows.sizes).map(([name, size]) => [
    name, size, entry(flows.fixed_costs, name), entry(flows.proportional_costs, name),
  ]);
  const materials = Object.entries(flows.net_flows).map(([name, net]) => {
    const consumed = flows.consumed && (entry(flows.consumed, name) ?? Math.max(-net, 0));
    return [name, consumed + net || undefined, consumed || undefined, net, entry(flows.material_costs, name)];
  });
  materials.sort((a, b) => Math.sign(a[3]) - Math.sign(b[3]));
  return element(
    "div",
    "flows",
    amountTable(["Annual cost", ""], parts, true),
    amountTable(["Unit", "Size", "Fixed cost", "Proportional cost"], units),
    amountTable(["Material", "Made", "Consumed", "Net flow", "Cost"], materials),
  );
}

function startOrderView(order) {
  return order?.length ? element("p", "start", `Start order: ${order.map(printable).join(" → ")}`) : "";
}

function alternativeView({ objective, units, flows, start_order: order }, title, best, isOpen) {
  const kept = new Set(units);
  const dropped = [...best].filter((unit) => !kept.has(unit));
  const change = (unit) => (!kept.has(unit) ? "dropped" : best.has(unit) ? "" : "added");
  const view = element("div", "", element("h3", "", title), unitList([...units, ...dropped], change));
  view.append(startOrderView(order));
  if (flows) {
    const fold = element("details", "", element("summary", "", "Sizes, flows and costs"), flowsView(flows, objective));
    fold.open = isOpen;
    view.append(fold);
  }
  return view;
}

// A click shows a drawing at its full size, with the place that was clicked in the middle.
document.addEventListener("click", (event) => {
  const frame = event.target.closest(".drawing");
  if (!frame) return;
  const svg = frame.firstElementChild;
  const { left, top, width, height } = svg.getBoundingClientRect();
  frame.classList.toggle("zoomed");
  frame.scrollLeft = ((event.clientX - left) / width) * svg.clientWidth - frame.clientWidth / 2;
  frame.scrollTop = ((event.clientY - top) / height) * svg.clientHeight - frame.clientHeight / 2;
});

// `drawing` is shown after the structure.
function detailsView(record, details, texts, drawing) {
  const view = element("div", "details");
  if (record.verdict === "contradicts") view.append(element("p", "message", printable(record.note)));
  if (details === null) {
    view.append(element("p", "quiet", "There was no room for this record on the page. It is in results.jsonl."));
    return view;
  }
  const [units, alternatives, provedRanks, flows, order, message, warnings, microseconds, nodes, attempts] = details;
  const textOf = (text) => printable(typeof text === "number" ? texts[text] : text);
  if (message !== "") view.append(element("p", "message", textOf(message)));
  for (const warning of warnings) view.append(element("p", "message", `Warning: ${textOf(warning)}`));

  if (alternatives.length) {
    const best = new Set(units);
    const among = alternatives.map(({ objective }) => objective);
    const measure = record.minimised === "cost" ? "cost" : "weight";
    alternatives.forEach((alternative, at) => {
      const value = figure(alternative.objective, among.slice(Math.max(at - 20, 0), at + 20), measure === "weight");
      const title = `Rank ${at + 1}: ${measure} ${value}${at < provedRanks ? "" : " (not proved)"}`;
      const ranked = at ? alternative : { flows, start_order: order, ...alternative };
      view.append(alternativeView(ranked, title, best, at === 0), at ? "" : drawing);
    });
    if (alternatives.length > 1) {
      view.append(element("p", "quiet", "Units that rank 1 lacks are marked +; those that only it has are struck out."));
    }
  } else if (record.objective !== null) {
    view.append(element("h3", "", `Structure of ${count(units.length)} unit${units.length === 1 ? "" : "s"}`));
    if (flows) view.append(element("div", "beside", flowsView(flows, record.objective), drawing));
    else view.append(unitList(units), startOrderView(order), drawing);
  } else view.append(drawing);

  const stages = ["read", "reduce", "solve", "check"];
  const facts = [
    record.problem_class,
    record.units && record.reduced_units && `${count(record.reduced_units)} of ${count(record.units)} units kept`,
    record.method && `method ${record.method}`,
    `nodes ${count(nodes)}`,
    ...stages.map((stage, at) => `${stage} ${duration(microseconds[at] / 1e6)}`),
    record.time_limit && `limit ${duration(record.time_limit)}`,
    record.worker && `worker ${printable(record.worker)}`,
    attempts > 1 && `${attempts} attempts`,
  ];
  view.append(element("p", "quiet", facts.filter(Boolean).join(" · ")));
  return view;
}
