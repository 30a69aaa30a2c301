"""The decision in a few lines."""

from pns.text import counted
from pns_producer.sweeps.findings import Findings


def short_form(findings: Findings) -> str:
    return counted(len(findings.structures), "structure")
