// The table of a comparison. A row is the instance, whether it disagrees, and three entries for each run.
function showComparison(labels) {
  const statusesOf = (row) => labels.map((_, run) => row[2 + 3 * run]);
  const objectivesOf = (row) => labels.map((_, run) => row[3 + 3 * run]);
  const showObjective = (value, row) => figure(value, objectivesOf(row));
  const columns = labels.flatMap((label, run) => [
    { title: label, value: (row) => row[2 + 3 * run], show: statusLabel },
    { title: "Objective", value: (row) => row[3 + 3 * run], show: showObjective, numeric: true },
    { title: "Time", value: (row) => row[4 + 3 * run], show: duration, numeric: true },
  ]);
  const showKey = (key, row) => element("span", "", row[1] ? element("span", "status contradicts") : "", breakable(key));
  const choices = { disagree: (row) => row[1], "statuses differ": (row) => new Set(statusesOf(row)).size > 1 };
  showTable({
    rows: readRows(),
    columns: [{ title: "Instance", value: (row) => row[0], show: showKey }, ...columns],
    filters: [{ title: "Answers", choices }],
    searched: (row) => [row[0], ...statusesOf(row)],
  });
}
