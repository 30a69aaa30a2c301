"""What the reader of a summary must know before trusting it."""

from collections.abc import Iterator

from pns.solver import FLOW_DATA_IGNORED
from pns.text import counted, listed
from pns_producer.output.batch import flags_of
from pns_producer.output.run import Run
from pns_producer.output.summary import Summary

CHANGE_THE_QUESTION = ("startable", "require", "forbid", "changes")


def remarks_on(run: Run, summary: Summary) -> Iterator[str]:
    yield from _on_reference(run, summary)
    if ids := run.unchecked():
        yield (
            f"release 1.0 wrote {counted(len(ids), 'answer')} here that may be wrong ({listed(ids, 3)}), as "
            "it misread some files and misjudged some costs; `pns run` on the same files checks them"
        )


def _on_reference(run: Run, summary: Summary) -> Iterator[str]:
    """A .solu file holds bare numbers, which may answer another question than the run's."""
    reference, verdicts = run.reference, summary.reference
    if not (reference and verdicts):
        return
    if reference.objectives and verdicts["unlisted"]:
        for missing in sorted(summary.minimised.keys() - reference.objectives):
            yield f"the reference has no '# objective: {missing}' part to check the {missing}s against"
    if not (verdicts["contradicts"] or verdicts["improves"]):
        return
    if flags := flags_of(run.batch.options, CHANGE_THE_QUESTION):
        yield f"this run has {flags}, so its answers may differ from a reference made without that"
    if summary.findings:
        yield "a scenario changes the model, so it may rightly differ from a reference of the model itself"
    if reference.objectives:
        return
    heading = "a line '# objective: {}' at its top keeps them apart"
    if "cost" in summary.minimised:
        yield (
            "the reference was compared with annual costs. If it lists weights, the differences mean "
            f"nothing, and {heading.format('weight')}"
        )
    elif any(warning.message == FLOW_DATA_IGNORED for warning in summary.warnings):
        yield "the reference was compared with weights. If it lists annual costs, run with --objective cost"
