"""Compiles the kernel and the hot paths. Without a C compiler the install goes on, and `auto` uses `mip`."""

import multiprocessing
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGE = Path("shared/pns")

# A .pxd file beside a module gives it C types. Outside the kernel, such a module also runs uncompiled.
TYPED = [path for path in sorted(PACKAGE.glob("**/*.py")) if path.with_suffix(".pxd").exists()]
KERNEL = [path for path in TYPED if path.is_relative_to(PACKAGE / "kernel")]
UNTYPED = ("structure/check.py", "flow/remarks.py")
HOT_PATHS = sorted({*TYPED, *(PACKAGE / name for name in UNTYPED)}.difference(KERNEL))
# Cython's own support code, compiled once: in each hot path it would be most of the build's time.
RUNTIME = "pns._runtime"

# The kernel indexes raw pointers, so its bounds checks are the address sanitizer's.
CHECKED = os.environ.get("PNS_BOUNDS_CHECKS") == "1"
SANITIZER = ["-fsanitize=address"] if CHECKED else []

CORES = os.cpu_count() or 1
# A translator that is not forked would run this file again.
TRANSLATORS = CORES if multiprocessing.get_all_start_methods()[0] == "fork" else 0


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        sources,
        # Fused multiply-adds would round differently from one processor to the next.
        extra_compile_args=[
            "-O1" if CHECKED else "-O3",
            "-g0",
            "-ffp-contract=off",
            "-fno-wrapv",
            "-fno-trapping-math",
            *SANITIZER,
        ],
        include_dirs=[str(PACKAGE / "kernel" / "core")],
        extra_link_args=SANITIZER,
    )


def extensions(paths: list[Path], runtime: str | None = None, **directives: bool) -> list[Extension]:
    modules = [
        extension(".".join(path.relative_to("shared").with_suffix("").parts), [str(path)]) for path in paths
    ]
    if runtime:
        modules.append(extension(runtime, []))
    compiled: list[Extension] = cythonize(
        modules,
        build_dir="build/checked" if CHECKED else "build/fast",
        include_path=["shared"],
        nthreads=TRANSLATORS,
        shared_utility_qualified_name=runtime,
        compiler_directives={"language_level": 3, "annotation_typing": False, "boundscheck": CHECKED}
        | directives,
    )
    for module in compiled:
        module.optional = True
    return compiled


setup(
    ext_modules=extensions(HOT_PATHS, RUNTIME)
    + extensions(KERNEL, infer_types=True, cdivision=True, binding=False, auto_pickle=False),
    options={"build_ext": {"parallel": CORES}},
)
