"""The output folder: the records of a batch, and the files that are derived from them."""

from pns_producer.output.folder import OutputFolder
from pns_producer.output.summary import Summary

__all__ = ["OutputFolder", "Summary"]
