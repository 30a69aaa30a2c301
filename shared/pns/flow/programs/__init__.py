"""The route through PuLP and HiGHS: for `--method mip`, `--solver`, and installs with no compiler.

`route` is the way in. The plant goes through `reduction` and `scaling`. `search` branches, with bounds from
`relaxation` and `mixed`, and `ranking` costs what it finds.
"""
