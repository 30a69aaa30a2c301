"""Compiles the kernel and the hot paths. Without a C compiler the install goes on, and `auto` uses `mip`."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Plain Python that also runs uncompiled; a .pxd file beside a module gives it C types.
HOT_PATHS = [
    "validation",
    "covering.weights",
    *(f"structure.{name}" for name in ("check", "classes", "maximal", "network", "paths", "slips")),
]

CHECKED = os.environ.get("PNS_BOUNDS_CHECKS") == "1"


def extension(module: str) -> Extension:
    return Extension(
        f"pns.{module}",
        [str(Path("shared/pns", *module.split(".")).with_suffix(".py"))],
        extra_compile_args=["-O1" if CHECKED else "-O3", "-g0"],
        optional=True,
    )


extensions = cythonize(
    [extension(module) for module in HOT_PATHS],
    build_dir="build/checked" if CHECKED else "build/fast",
    include_path=["shared"],
    compiler_directives={"language_level": 3, "annotation_typing": False, "boundscheck": CHECKED},
)
for compiled in extensions:
    compiled.optional = True  # cythonize does not carry the flag over
setup(ext_modules=extensions)
