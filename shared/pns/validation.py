"""The rules that every Problem obeys, whichever reader or program made it."""

from typing import Any

from msgspec.structs import force_setattr


def settle(problem: Any, unit_type: type, material_type: type) -> None:
    """Freeze the problem's lists as tuples."""
    for field in ("products", "raw_materials", "units", "optional_products", "materials", "notes"):
        force_setattr(problem, field, tuple(getattr(problem, field)))
    force_setattr(problem, "mutual_exclusions", tuple(map(tuple, problem.mutual_exclusions)))
