"""The cost objective: sizes of units and flows of materials at the least annual cost.

`plant` holds the numbers, `linear` and `mixed` relax them, `search` branches, and `cost` is the way in.
"""
