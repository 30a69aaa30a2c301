"""The cost objective: sizes of units and flows of materials at the least annual cost.

`solve` is the way in, and `prepared` the one for many solves of one network. `methods` hands the numbers of
`structure.plant` to the kernel or to `programs`. `check` has the last word on a structure, `remarks` warns
of what it rests on, and `causes` says why there is none.
"""
