"""Likely slips in a valid problem."""

import unicodedata

from pns.errors import InvalidProblemError
from pns.structure.network import RAW, Network
from pns.text import listed, quoted

MOST_WARNINGS = 10


def input_warnings(network: Network, objective: str) -> list[str]:
    """The reader's notes that matter under this objective, and the slips. A fatal note is raised."""
    notes = [note for note in network.problem.notes if (note.objective or objective) == objective]
    for note in notes:
        if note.fatal:
            raise InvalidProblemError(note.text)
    return [note.text for note in notes] + _misspelt_materials(network) + _unknown_members(network)


def _misspelt_materials(network: Network) -> list[str]:
    start, kinds = network.makers.start, network.kinds
    unmade = [
        name for m, name in enumerate(network.materials) if start[m] == start[m + 1] and kinds[m] != RAW
    ]
    if not unmade:
        return []
    spellings: dict[str, list[str]] = {_letters(name): [] for name in unmade}
    for name in network.materials:
        alike = spellings.get(_letters(name))
        if alike is not None and len(alike) < 2:
            alike.append(name)
    pairs = [(name, other) for name in unmade for other in spellings[_letters(name)] if other != name]
    return [
        f"nothing makes {quoted(name)}, which differs from {quoted(other)} only in case or spacing; "
        "if they are one material, spell them alike"
        for name, other in pairs[:MOST_WARNINGS]
    ]


def _letters(name: str) -> str:
    if not name.isascii():  # pasted text may hold full-width letters and zero-width spaces
        name = "".join([c for c in unicodedata.normalize("NFKC", name) if unicodedata.category(c) != "Cf"])
    return "".join(name.casefold().split()).replace("_", "")


def _unknown_members(network: Network) -> list[str]:
    problem = network.problem
    if not problem.mutual_exclusions:
        return []
    names = {unit.name for unit in problem.units}
    unknown = [name for group in problem.mutual_exclusions for name in group if name not in names]
    if not unknown:
        return []
    return [
        f"a mutual exclusion names {listed(list(dict.fromkeys(unknown)))}, which matches no unit "
        "and so excludes nothing; check the spelling"
    ]
