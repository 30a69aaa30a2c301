"""The compiled searches. Their modules are Cython's pure-Python mode, and run only when compiled.

`covering` minimises the weight, `startable` the weight of a structure that can start, and `flow` the annual
cost. `core` is what they share. Each folder's `__init__.py` gives its notation, and says where to start.
"""

from importlib.machinery import EXTENSION_SUFFIXES
from os import walk
from os.path import dirname

_FILES = {f"{folder}/{name}" for folder, _, names in walk(dirname(__file__)) for name in names}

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
