"""The compiled branch and bound."""

COMPILED = False

NOT_COMPILED = (
    "the kernel is not compiled, so problems go to the slower MIP route; "
    "install a C compiler, then install pnsbatch again"
)
