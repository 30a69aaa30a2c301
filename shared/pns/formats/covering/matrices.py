"""A covering problem from a matrix in memory: NumPy's, SciPy's, pandas', or a list of lists."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.incidence import covering_problem
from pns.problem import Problem
from pns.text import listed


def from_matrix(
    matrix: Any,
    costs: Any = None,
    *,
    rows: Iterable[object] | None = None,
    columns: Iterable[object] | None = None,
    name: str = "",
) -> Problem:
    """The set covering problem of a matrix of zeros and ones, dense or sparse.

    Each row is a thing to cover, and becomes a product. Each column is a candidate, and becomes a unit whose
    weight is its entry in `costs`, or 1. They are called r1, r2... and c1, c2..., unless `rows` and `columns`
    or a data frame's labels name them. Costs in a dictionary or a labelled series go by those names.

    >>> from pns import solve
    >>> solve(from_matrix([[1, 0, 1], [0, 1, 1]], costs=[3, 4, 6])).units
    ['c3']
    """
    if hasattr(matrix, "columns") and hasattr(matrix, "index"):
        if hasattr(costs, "keys") and set(costs.keys()) == set(matrix.columns):
            costs = [costs[label] for label in matrix.columns]
        rows, columns = matrix.index if rows is None else rows, matrix.columns if columns is None else columns
    height, starts, indices = _by_columns(matrix)
    row_names, column_names = _names(rows, "row", height), _names(columns, "column", len(starts) - 1)
    if columns is not None or isinstance(costs, Mapping):
        costs = _by_name(costs, column_names)
    members = [row_names[index] for index in indices]
    covered = (members[start:end] for start, end in pairwise(starts))
    return covering_problem(row_names, column_names, covered, _costs(costs, len(column_names)), name)


def _by_columns(matrix: Any) -> tuple[int, list[int], list[int]]:
    """The number of rows, where each column's ones start, and their rows."""
    import numpy

    is_sparse = hasattr(matrix, "tocsc")
    try:
        array: Any = matrix if is_sparse else numpy.asarray(matrix)
        array = array if array.dtype.kind in "biuf" else array.astype(float)
    except (TypeError, ValueError):
        raise InvalidProblemError("the matrix must hold only zeros and ones, in rows of one length") from None
    if array.ndim != 2 or not array.shape[0]:
        raise InvalidProblemError(f"the matrix has the shape {array.shape}; give one with rows and columns")
    height, width = array.shape
    limits.require_within(max(height, width), limits.UNITS, "rows or columns")
    limits.require_within(
        array.nnz if is_sparse else int(numpy.count_nonzero(array)), limits.ENTRIES, "entries"
    )
    if is_sparse:
        array = array.tocsc(copy=True)
        array.sum_duplicates()
        array.eliminate_zeros()
        starts, at_rows, values = array.indptr, array.indices, array.data
    else:
        at_columns, at_rows = numpy.nonzero(array.T)
        starts, values = numpy.searchsorted(at_columns, numpy.arange(width + 1)), array[at_rows, at_columns]
    for at in numpy.flatnonzero(values != 1)[:1]:
        place = f"[{at_rows[at]}, {numpy.searchsorted(starts, at, 'right') - 1}]"
        raise InvalidProblemError(f"the matrix holds {values[at]} at {place}; give only zeros and ones")
    return height, starts.tolist(), at_rows.tolist()


def _names(given: Iterable[object] | None, kind: str, count: int) -> list[str]:
    names = [f"{kind[0]}{number}" for number in range(1, count + 1)] if given is None else [*map(str, given)]
    if len(names) != count:
        raise InvalidProblemError(f"the matrix has {count:,} {kind}s and {len(names):,} names; give one each")
    return names


def _by_name(costs: Any, names: list[str]) -> Any:
    """A dictionary's costs, or those of a series with labels, in the order of the columns."""
    is_labelled = hasattr(costs, "reindex") and any(isinstance(label, str) for label in costs.index)
    if not (is_labelled or isinstance(costs, Mapping)):
        return costs
    named = {str(label): cost for label, cost in costs.items()}
    if missing := [name for name in names if name not in named]:
        raise InvalidProblemError(
            f"the costs have labels, but none for the column {listed(missing, 3)}; "
            "label them as the columns are, or give a plain list"
        )
    return [named[name] for name in names]


def _costs(given: Any, count: int) -> list[float]:
    import numpy

    if given is None:
        return [1] * count
    if isinstance(given, Iterator):
        given = list(given)
    # As objects, so that whole numbers beside fractions, or beyond 64 bits, stay exact.
    costs: list[float] = numpy.asarray(given, dtype=object).ravel().tolist()
    if len(costs) != count:
        raise InvalidProblemError(
            f"the matrix has {count:,} columns and {len(costs):,} costs; give one cost for each column, "
            "and transpose the matrix if its rows are the candidates"
        )
    return costs
