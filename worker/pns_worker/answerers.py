"""What turns the instances of a batch into records: `answer`, or for a sweep its prepared model."""

import time
from collections.abc import Callable
from functools import lru_cache

from msgspec.structs import replace

from pns.answer import answer
from pns.formats.files.sources import Instance
from pns.options import Options
from pns.queue.ledger import Ledger
from pns.queue.messages import Claim, encode_record
from pns.result import Result
from pns_worker.clock import RunningClock

Listener = Callable[[Result], None]
Answerer = Callable[[Instance, Listener], Result]

STUDIES_KEPT = 4
LEAST_FREEZE = 0.5  # seconds that are worth making up for


def answerer_for(ledger: Ledger, batch: str, claim: Claim, clock: RunningClock) -> Answerer:
    options = claim.terms.options
    if claim.has_study:
        return _prepared(ledger, batch, options)
    if (limit := options.time_limit) is None:
        return lambda instance, listener: answer(instance, options, listener)
    return lambda instance, listener: _answer_within(limit, instance, options, listener, clock)


@lru_cache(STUDIES_KEPT)
def _prepared(ledger: Ledger, batch: str, options: Options) -> Answerer:
    from pns.study import answerer

    return answerer(ledger.study(batch), options)


def _answer_within(
    limit: float, instance: Instance, options: Options, listener: Listener, clock: RunningClock
) -> Result:
    """A solver's own clock runs on during a freeze, so the solve is continued for the time that it lost."""
    began, began_computing = clock.now(), time.process_time()
    result = answer(instance, options, listener)
    first, allowed = result, limit
    while _is_out_of_time(result, options):
        # The clock stands still even if only the worker's main process is frozen.
        ran = max(clock.now() - began, time.process_time() - began_computing)
        if result.seconds.total < allowed or not LEAST_FREEZE < limit - ran < allowed:
            break
        allowed = limit - ran
        again = replace(instance, start=encode_record(result))
        result = answer(again, replace(options, time_limit=allowed), listener)
        result.started, result.time_limit = first.started, limit
        result.seconds.total = max(clock.now() - began, result.seconds.total)
    return result


def _is_out_of_time(result: Result, options: Options) -> bool:
    lacks_ranks = result.status == "optimal" and (result.proved_ranks or 0) < (options.best or 0)
    return lacks_ranks or result.status in ("feasible", "unknown")
