"""The weight objective. `solve` is the way in.

`methods` picks the kernel or a program, and `starting` does the same for structures that can start. `routes`
solves the programs of `formulations` and `levels`. `reporting` makes checked records of what was found.
"""
