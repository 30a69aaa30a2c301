"""The cost objective: sizes of units and flows of materials at the least annual cost.

`solve` is the way in. The numbers of `plant` go through `reduction` and `scaling`. `search` branches,
with bounds from `relaxation` and `mixed`; `ranking` costs what it finds, and `check` has the last word.
"""
