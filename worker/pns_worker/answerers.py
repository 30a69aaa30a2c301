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
    def under(options: Options) -> Answerer:
        if claim.has_study:
            return _prepared(ledger, batch, options)
        return lambda instance, listener: answer(instance, options, listener)

    options = claim.terms.options
    return (
        under(options) if options.time_limit is None else _unfrozen(under, options, options.time_limit, clock)
    )


@lru_cache(STUDIES_KEPT)
def _prepared(ledger: Ledger, batch: str, options: Options) -> Answerer:
    from pns.study import answerer

    return answerer(ledger.study(batch), options)


def _unfrozen(
    under: Callable[[Options], Answerer], options: Options, limit: float, clock: RunningClock
) -> Answerer:
    """A solver's own clock runs on during a freeze, so the solve is continued for the time that it lost."""
    usual = under(options)

    def answer_within_limit(instance: Instance, listener: Listener) -> Result:
        began, began_computing = clock.now(), time.process_time()
        result = usual(instance, listener)
        started, allowed = result.started, limit
        while result.seconds.total >= allowed and _is_unfinished(result, options):
            # The clock stands still even if only the worker's main process is frozen.
            left = limit - max(clock.now() - began, time.process_time() - began_computing)
            if not LEAST_FREEZE < left < allowed:
                break
            allowed, again = left, replace(instance, start=encode_record(result))
            result = under(replace(options, time_limit=allowed))(again, listener)
            result.started, result.time_limit = started, limit
            result.seconds.total = max(clock.now() - began, result.seconds.total)
        return result

    return answer_within_limit


def _is_unfinished(result: Result, options: Options) -> bool:
    lacks_ranks = result.status == "optimal" and (result.proved_ranks or 0) < (options.best or 0)
    return lacks_ranks or result.status in ("feasible", "unknown")
