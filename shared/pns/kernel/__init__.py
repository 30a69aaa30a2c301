"""The compiled branch and cut. Its modules are Cython's pure-Python mode, and run only when compiled.

`model.pxd` defines the data and the notation; `solve` is the way in.
"""

from importlib.machinery import EXTENSION_SUFFIXES
from os import listdir
from os.path import dirname

_FILES = set(listdir(dirname(__file__)))

# A compiler may fail on some modules only. Each that needs one has a .pxd file.
COMPILED = all(
    any(name[:-3] + suffix in _FILES for suffix in EXTENSION_SUFFIXES)
    for name in _FILES
    if name.endswith(".py") and f"{name[:-3]}.pxd" in _FILES
)

NOT_COMPILED = (
    "the kernel is not compiled, so problems go to the slower MIP route; "
    "install a C compiler, then install pnsbatch again"
)
