"""The files and graphs of the P-graph tools."""
