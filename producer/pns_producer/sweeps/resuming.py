"""Whether a sweep may go on in a folder that holds an earlier one, and which records it keeps."""

import logging

from msgspec.structs import replace

from pns.errors import UsageError
from pns.study.messages import Study, Varied
from pns.study.sweep import Sweep
from pns.study.variations import Listed, Steps
from pns.text import counted, printable, quoted
from pns_producer.output import OutputFolder
from pns_producer.sweeps.stored import read_study, write_study

log = logging.getLogger("pns")


def take_up(folder: OutputFolder, sweep: Sweep) -> None:
    """Makes the folder the sweep's. Raises UsageError if that would mix two sweeps.

    The flags must ask for all of the earlier scenarios. The model and the table are files, and as in
    `pns run`, what has changed in them is solved again.
    """
    if earlier := _earlier(folder, sweep.study):
        if earlier.samples:
            totals = dict.fromkeys((*earlier.samples, *sweep.study.samples))
            sweep.study = replace(sweep.study, samples=tuple(totals))
        if earlier.fingerprint() != sweep.study.fingerprint():
            folder.drop(lambda id: True)
            log.warning("the model has changed since the last sweep, so every scenario is solved again")
        elif earlier.table is not None:
            current = {one.id for one in sweep.instances() if not folder.answers_another(one.id, one.digest)}
            if dropped := folder.drop(lambda id: id not in current):
                log.warning(f"the table has changed, which outdates {counted(dropped, 'record')}")
    write_study(folder.path, sweep.study)


def take_up_submitted(folder: OutputFolder, study: Study) -> None:
    """A submitted sweep cannot be fitted to the folder any more, so it must fit as it is."""
    if earlier := _earlier(folder, study):
        if earlier.samples != study.samples:
            raise UsageError(
                f"{folder.path} holds other samples ({printable(earlier.flags)}), since a submitted sweep "
                "draws all of its samples afresh. Name another folder, or add samples with `pns sweep`."
            )
        if (earlier.fingerprint(), earlier.table_digest) != (study.fingerprint(), study.table_digest):
            raise UsageError(
                f"{folder.path} holds a sweep of another version of the model or the table; "
                "name another folder"
            )
    write_study(folder.path, study)


def _earlier(folder: OutputFolder, study: Study) -> Study | None:
    earlier = read_study(folder.path) if folder.has_records() else None
    if earlier and (name := earlier.problem().name) != study.problem().name:
        raise UsageError(f"{folder.path} holds a sweep of another model, {quoted(name)}; name another folder")
    if earlier and not _includes(study, earlier):
        raise UsageError(
            f"{folder.path} holds another sweep: {printable(earlier.flags)} then, "
            f"{printable(study.flags)} now. "
            "A sweep can only grow, by more --samples or by values at the end of the first --vary. "
            "Resume with the same flags, or name another folder."
        )
    return earlier


def _includes(study: Study, earlier: Study) -> bool:
    """Whether every earlier scenario is still there, under the same number."""
    if (study.table is None) != (earlier.table is None) or len(study.varied) != len(earlier.varied):
        return False
    if earlier.samples and (study.seed != earlier.seed or study.samples[-1:] < earlier.samples[-1:]):
        return False
    same = list(map(_is_same, study.varied, earlier.varied))
    is_grid = study.table is None and not study.samples
    return all(same) or (is_grid and all(same[1:]) and _is_longer(study.varied[0], earlier.varied[0]))


def _is_same(now: Varied, then: Varied) -> bool:
    """What is typed as +10% follows the model when that changes."""
    return now.parameter == then.parameter and (now.variation == then.variation or now.typed == then.typed)


def _is_longer(now: Varied, then: Varied) -> bool:
    longer, shorter = now.variation, then.variation
    if not (isinstance(longer, Listed | Steps) and isinstance(shorter, Listed | Steps)):
        return False
    return now.parameter == then.parameter and [*longer.values[: shorter.count]] == [*shorter.values]
