"""Names for C pointers in annotations. The C types themselves are in the .pxd file beside each module."""

from typing import Any, TypeAlias

Pointer: TypeAlias = Any
Ints: TypeAlias = Any
Doubles: TypeAlias = Any
