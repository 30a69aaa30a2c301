"""What turns the instances of a batch into records: `answer`, or for a sweep its prepared model."""

from collections.abc import Callable
from functools import lru_cache

from pns.answer import answer
from pns.formats.files.sources import Instance
from pns.options import Options
from pns.queue.ledger import Ledger
from pns.queue.messages import Claim
from pns.result import Result

Listener = Callable[[Result], None]
Answerer = Callable[[Instance, Listener | None], Result]

STUDIES_KEPT = 4


def answerer_for(ledger: Ledger, batch: str, claim: Claim) -> Answerer | None:
    """None if the batch has been deleted since the claim."""
    options = claim.terms.options
    if claim.has_study:
        return _prepared(ledger, batch, options)
    return lambda instance, listener: answer(instance, options, listener)


@lru_cache(STUDIES_KEPT)
def _prepared(ledger: Ledger, batch: str, options: Options) -> Answerer | None:
    from pns.study import answerer

    study = ledger.study(batch)
    return answerer(study, options) if study else None
