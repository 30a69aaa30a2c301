"""How many cores we may use, which in a container or a scheduler's job are often fewer than the machine's."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

SLURM_VARIABLES = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE")


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([cores, *_quotas(root), *_slurm_limits()]))


def _slurm_limits() -> Iterator[int]:
    """Slurm binds a job to its cores only where the site has set that up."""
    for name in SLURM_VARIABLES:
        with suppress(ValueError):
            if (limit := int(os.environ.get(name, ""))) > 0:
                yield limit


def _quotas(root: Path) -> Iterator[int]:
    for folder in _cgroups(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # of version 2, and 1
            with suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join((folder / name).read_text() for name in files).split())
                if quota > 0 and period > 0:
                    yield math.ceil(quota / period)


def _cgroups(root: Path) -> Iterator[Path]:
    """Ours and those above it, whose quotas hold too. A container sees its own at the top."""
    mount = root / "sys/fs/cgroup"
    yield from (mount, mount / "cpu")
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                yield from (mount / controllers / part for part in (own, *own.parents))
