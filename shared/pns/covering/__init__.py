"""The weight objective. `solve` is the way in; `methods` picks the kernel or a program of `formulations`."""
