"""Finds a library again that has moved, or whose place was never stored, by its files' names and digests."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile

from pns.formats.files.sources import Library, real_folder
from pns_producer.output.journal import Journal
from pns_producer.output.places import Places, folder_of

# A sample is evidence enough, and bounds the time and the memory.
MOST_IDS_IN_A_FOLDER, MOST_FILES, MOST_ALIKE = 200, 20_000, 20
ROUNDS = 3  # what is left after one move may have moved elsewhere

Move = tuple[str, str]  # a prefix of ids, and the folder where their files are now


def follow_moves(places: Places, journal: Journal, library: Library) -> list[tuple[str, str]]:
    """Move the places. Returns the old and the new folder of each whose old one was known.

    A folder has moved if none of its files is left, and if at least half of the files with their names in
    another folder have the same content. A copy is therefore no move: its files get records of their own.
    """
    search = _Search(places, journal)
    moved = []
    if search.has_lost_files:
        search.read(library)
        for _ in range(ROUNDS):
            for prefix, folder in search.moves():
                if before := places.path_of(prefix):
                    moved.append((before, folder))
                places.move(prefix, folder)
                search.settle(prefix)
    return moved


def _name_of(path: str) -> str:
    return path.rpartition("/")[2]


def _parent_of(prefix: str) -> str | None:
    return None if _name_of(prefix[:-1]) in ("", "..") else folder_of(prefix[:-1])


class _Search:
    def __init__(self, places: Places, journal: Journal) -> None:
        self._places, self._journal = places, journal
        ids: dict[str, list[str]] = defaultdict(list)
        self._settled: set[str] = set()  # prefixes with a file that is where its id says
        for id in journal.ids:
            prefix = folder_of(id)
            if prefix not in self._settled:
                if places.has_file(id):
                    self.settle(prefix)
                elif len(ids[prefix]) < MOST_IDS_IN_A_FOLDER:
                    ids[prefix].append(id)
        self._lost: dict[tuple[str, str | None], list[str]] = defaultdict(list)  # prefixes by name and digest
        for prefix in sorted(ids.keys() - self._settled):
            for id in ids[prefix]:
                self._lost[_name_of(id), journal.head(id).digest].append(prefix)
        self.has_lost_files = bool(self._lost)

    def settle(self, prefix: str | None) -> None:
        while prefix is not None:
            self._settled.add(prefix)
            prefix = _parent_of(prefix)

    def read(self, library: Library) -> None:
        names = {name for name, _ in self._lost}
        named = (instance for instance in library if _name_of(instance.id) in names and not instance.error)
        self._root = library.root
        self._files = sorted((self._root + each.id, each.digest) for each in islice(named, MOST_FILES))

    def moves(self) -> Iterator[Move]:
        """The likeliest first. Each is judged after those before it were made."""
        votes = Counter(
            self._widened(prefix, folder_of(path))
            for path, digest in self._files
            for prefix in self._lost.get((_name_of(path), digest), [])[:MOST_ALIKE]
            if prefix not in self._settled
        )
        for move in sorted(votes, key=lambda move: (-votes[move], move != ("", self._root))):
            prefix, folder = move
            if prefix in self._settled or self._places.prefix_of(folder) in self._settled:
                continue
            if self._places.path_of(prefix) is None or votes[move] >= self._changed_under(move):
                yield prefix, real_folder(folder)

    def _widened(self, prefix: str, folder: str) -> Move:
        """To the highest folder that may have moved as a whole."""
        while (parent := _parent_of(prefix)) is not None and parent not in self._settled:
            if _name_of(prefix[:-1]) != _name_of(folder[:-1]):
                break
            prefix, folder = parent, folder_of(folder[:-1])
        return prefix, folder

    def _changed_under(self, move: Move) -> int:
        prefix, folder = move
        rest = islice(self._files, bisect_left(self._files, (folder, "")), None)
        inside = takewhile(lambda file: file[0].startswith(folder), rest)
        ids = ((prefix + path.removeprefix(folder), digest) for path, digest in inside)
        return sum(id in self._journal.ids and self._journal.head(id).digest != digest for id, digest in ids)
