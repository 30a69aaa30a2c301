"""An instance's bytes to its record. Whatever goes wrong ends in the record, and costs no other instance."""

import time
from collections.abc import Callable

import msgspec

from pns.errors import InvalidProblemError, MismatchError
from pns.formats.files.sources import Instance
from pns.formats.reading import parse
from pns.options import Options
from pns.parameters import changed
from pns.problem import Problem
from pns.result import Result
from pns.solver import solve_with
from pns.verdict import failure
from pns.watch import Watch


def problem_of(instance: Instance, options: Options) -> Problem:
    """The problem that is solved: the one in the file, with the changes of --set."""
    problem = parse(instance, options)
    return changed(problem, options.changes) if options.changes else problem


def answer(instance: Instance, options: Options, listener: Callable[[Result], None] | None = None) -> Result:
    """During a long solve, `listener` gets the record as it would be if the solve ended then."""
    started, began = time.time(), time.monotonic()
    name, read = instance.name, None

    def completed(result: Result) -> Result:
        result.id, result.name, result.started, result.digest = instance.id, name, started, instance.digest
        result.seconds.total = time.monotonic() - began
        result.seconds.read = result.seconds.total if read is None else read
        return result

    try:
        problem = problem_of(instance, options)
        name, read = problem.name, time.monotonic() - began
        start = msgspec.json.decode(instance.start, type=Result) if instance.start else None
        watch = Watch(listener, start)
        watch.complete_with(completed)
        result = solve_with(problem, options, watch)
    except (InvalidProblemError, MismatchError) as error:
        # A reader's message starts with the file, and no other does.
        is_readers = read is None and isinstance(error, InvalidProblemError)
        message = str(error) if is_readers else f"{instance.id}: {error}"
        result = Result(status="invalid", message=message, warnings=list(error.warnings))
    except Exception as error:
        result = failure(error)
    return completed(result)
