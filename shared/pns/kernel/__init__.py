"""The compiled branch and cut. Its modules are Cython's pure-Python mode, and run only when compiled.

`model.pxd` defines the data and the notation; `solve` is the way in.
"""

from importlib.machinery import EXTENSION_SUFFIXES
from os.path import dirname, exists, join

COMPILED = any(exists(join(dirname(__file__), f"solve{suffix}")) for suffix in EXTENSION_SUFFIXES)

NOT_COMPILED = (
    "the kernel is not compiled, so problems go to the slower MIP route; "
    "install a C compiler, then install pnsbatch again"
)
