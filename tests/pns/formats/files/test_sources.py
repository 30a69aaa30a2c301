import bz2
import gzip
import io
import lzma
import os
import tarfile
import zipfile

import msgspec
import pytest

from pns import UsageError
from pns.formats.common import limits
from pns.formats.files.sources import Instance, Library, instance_of
from pns.formats.native import encode
from pns.formats.reading import parse
from pns.options import Options
from pns.problem import Note
from tests.pns.formats.samples import PLANT

GOOD = encode(PLANT)
UNRELATED = {
    "README.md": b"unit,inputs,outputs",
    "LICENSE": b"Permission is granted",
    "known.solu": b"=opt= plant 7",
    "plant.out": b"Materials(3):",
    "package.json": b'{"name": "x", "units": "metric"}',
    "shop.json": b'{"products": [{"sku": 1}]}',
    "records.jsonl": b'{"status": "optimal", "units": ["a"]}\n' * 2,
    "prices.csv": b"unit,price\nt,3\n",
    "pom.xml": b"<project/>",
    "seeds.txt": b"5\n17\n23\n",
    "MANIFEST.in": b"include *",
    "model.c": b"unit, inputs, outputs",
    "._plant.json": b"\x00\x05",
    "~$plant.xlsx": b"owner",
}
BROKEN = {
    "cut.json": GOOD[:30],
    "empty.json": b"",
    "half.json": b'{"products": ["p"]}',
    "cut.json.gz": gzip.compress(GOOD)[:40],
    "short.txt": b"3 4\n1 1",
    "cut.pgsx": b"<PGraph><Mat",
    "no-outputs.csv": b"unit,inputs\na,b",
    "text.xlsx": b"hello",
    "cut.zip": b"PK\x03\x04" + bytes(40),
}


def fill(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def ids(*paths, **keywords):
    return [instance.id for instance in Library(paths, **keywords)]


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        for name, content in files:
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return data.getvalue()


def test_a_folder_gives_its_problems_broken_or_not_and_counts_the_rest(tmp_path):
    library = Library([fill(tmp_path, UNRELATED | BROKEN | {"sub/plant.json": GOOD, ".git/x.json": GOOD})])
    assert {instance.id for instance in library} == {*BROKEN, "sub/plant.json"}
    assert library.skipped == len(UNRELATED)
    assert ids(tmp_path / "LICENSE") == ["LICENSE"]


def test_ids_are_unique_and_do_not_depend_on_the_working_folder(tmp_path, monkeypatch):
    fill(tmp_path, {"a/x.json": GOOD, "b/x.json": GOOD, "b/[1].json": GOOD})
    (tmp_path / "a" / "loop").symlink_to(tmp_path / "a")
    monkeypatch.chdir(tmp_path / "a")
    everything = ["a/x.json", "b/[1].json", "b/x.json"]
    assert ids(tmp_path) == ids(".", "../b") == ids("../*/*.json") == everything
    assert sorted(ids("..", ".", "x.json", tmp_path / "b" / "[1].json")) == everything


def test_a_missing_path_is_refused_at_once(tmp_path):
    with pytest.raises(UsageError, match="no such file"):
        Library([tmp_path / "*.json"])


def test_output_folders_and_pipes_are_left_alone(tmp_path):
    output = dict.fromkeys(["old/batch.json", "old/results.jsonl", "new/x.json"], b"{")
    os.mkfifo(fill(tmp_path, output | {"x.json": GOOD}) / "pipe.json")
    assert ids(tmp_path, exclude=tmp_path / "new") == ["x.json"]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_lines_are_numbered_across_blocks(tmp_path, pack, encoding):
    text = "# made by hand\n" + (GOOD.decode() + "\r\n\r\n") * 300 + "{broken"
    instances = list(Library([fill(tmp_path, {"x.jsonl.gz": pack(text.encode(encoding))})]))
    assert [instance.id for instance in instances] == [f"x.jsonl.gz:{n}" for n in range(2, 603, 2)]
    assert {instance.data for instance in instances[:-1]} == {GOOD}
    assert instances[0].name == "x:2"


def test_lines_before_the_damage_are_kept(tmp_path):
    packed = gzip.compress((GOOD + b"\n") * 2000)
    *whole, last = Library([fill(tmp_path, {"x.jsonl.gz": packed[:-100]})])
    assert len(whole) > 1000
    assert (last.id, "cut short" in last.error) == ("x.jsonl.gz", True)


@pytest.mark.parametrize("pack", [zipped, lambda files: gzip.compress(tarred(files.items()))])
def test_archives_are_read_in_memory(tmp_path, pack):
    members = {"../up.json": GOOD, "d/x.json.gz": gzip.compress(GOOD), "README": b"hi", "in.zip": zipped({})}
    library = Library([fill(tmp_path, {"in/all": pack(members)}) / "in"])
    first, second, nested = library
    assert (first.id, second.id, first.data, second.data) == ("all/../up.json", "all/d/x.json.gz", GOOD, GOOD)
    assert "inside an archive" in nested.error
    assert library.skipped == 1
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["all", "in"]


def test_a_tar_may_repeat_a_path_but_not_end_early(tmp_path):
    archive = tarred([("x.json", GOOD)] * 2)
    fill(tmp_path, {"a.tar": archive, "b.tar": archive[:1024]})
    assert ids(tmp_path) == ["a.tar/x.json", "a.tar(2)/x.json", "b.tar/x.json", "b.tar"]


def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "PROBLEM_BYTES", 100_000)
    padded = GOOD + b" " * 10_000_000
    fill(tmp_path, {"x.json.gz": gzip.compress(padded), "x.zip": zipped({"x.json": padded})})
    assert [("the limit" in instance.error, instance.data) for instance in Library([tmp_path])] == [
        (True, b"")
    ] * 2


def test_a_zip_of_too_many_files_is_refused_before_the_first(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 1)  # so that it writes the ZIP64 records
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 2)
    (only,) = Library([fill(tmp_path, {"x.zip": zipped({f"{n}.json": GOOD for n in range(3)})})])
    assert "more than 2 files" in only.error


def test_a_file_name_that_is_no_text_can_be_sent(tmp_path):
    try:
        fill(tmp_path, {os.fsdecode(b"caf\xe9.json"): GOOD})
    except OSError:
        pytest.skip("this file system takes only UTF-8 names")
    assert ids(tmp_path) == ["caf\\xe9.json"]


def test_a_problem_travels_with_its_notes():
    problem = msgspec.structs.replace(PLANT, notes=[Note("mixed units", "cost", fatal=True)])
    sent = msgspec.msgpack.decode(msgspec.msgpack.encode(instance_of(problem, "1")), type=Instance)
    arrived = parse(sent, Options(format="scp"))
    assert (arrived, arrived.notes) == (problem, problem.notes)
