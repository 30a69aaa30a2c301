"""What holds for every reader: ordinary variation changes nothing, and damage gives a clean error."""

import gc
import random

import pytest
from msgspec.structs import replace

from pns import InvalidProblemError, UsageError
from pns.formats.common import limits
from pns.formats.reading import read
from pns.formats.writing import write
from tests.pns.formats.covering.test_covering import ROUTES
from tests.pns.formats.covering.test_matrices import NAMED
from tests.pns.formats.covering.test_programs import LP, MPS
from tests.pns.formats.pgraph.test_insight import database
from tests.pns.formats.samples import PLANT, parsed

TEXT_FORMATS = ["json", "jsonl", "in", "pgsx", "csv", "tsv"]
VARIANTS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.encode("cp1252"),
    "two encodings": lambda text: text.encode().replace("ü".encode(), b"\xfc", 1),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines and spaces": lambda text: ("\n\n" + text.replace("\n", " \n\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "end-of-file mark": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("extension", TEXT_FORMATS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_saved_another_way_is_the_same_problem(tmp_path, extension, variant):
    path = tmp_path / "mes données" / f"plant.{extension}"
    path.parent.mkdir()
    write(PLANT, path)
    path.write_bytes(VARIANTS[variant](path.read_text("utf-8-sig")))
    problem = read(path)
    assert problem == PLANT
    is_guessed = any("Windows-1252" in note.text for note in problem.notes)
    assert is_guessed == (variant in ("code page", "two encodings"))


@pytest.mark.parametrize("extension", [*TEXT_FORMATS, "msgpack", "xlsx"])
def test_an_accent_in_two_forms_is_one_name(tmp_path, extension):
    mill, hydrolysis, fermenter = PLANT.units
    units = [mill, hydrolysis, replace(fermenter, outputs=["e\u0301thanol"])]
    path = tmp_path / f"plant.{extension}"
    write(replace(PLANT, units=units, mutual_exclusions=[["Mu\u0308hle", "hydrolysis"]]), path)
    if extension == "in":  # which would declare the material once in each form
        path.write_text(path.read_text("utf-8").replace("e\u0301thanol: intermediate", ""), "utf-8")
    assert read(path) == PLANT


def test_an_accent_in_one_form_stays_as_written():
    problem = parsed('{"products": ["e\\u0301"], "raw_materials": [], "units": []}')
    assert problem.products == ("e\u0301",)


@pytest.mark.parametrize(("encoding", "name"), [("gbk", "磨坊"), ("shift_jis", "表"), ("koi8-r", "печь")])
def test_xml_is_read_in_the_code_page_that_it_declares(tmp_path, encoding, name):
    write(PLANT, tmp_path / "plant.pgsx")
    text = (tmp_path / "plant.pgsx").read_text("utf-8").replace("utf-8", encoding).replace("Mühle", name)
    assert parsed(text.encode(encoding, "xmlcharrefreplace")).units[0].name == name


def test_an_error_tells_that_the_encoding_was_guessed():
    with pytest.raises(InvalidProblemError, match=r"not valid JSON.*line 1 is not UTF-8"):
        parsed('{"products": ["表"]}'.encode("shift_jis"))  # whose second byte is a backslash


@pytest.mark.parametrize("extension", [*TEXT_FORMATS, "msgpack", "xlsx"])
def test_the_content_decides_the_format(tmp_path, extension):
    write(PLANT, tmp_path / f"plant.{extension}")
    for name in ("plant", "plant.txt", "plant.pns"):
        assert parsed((tmp_path / f"plant.{extension}").read_bytes(), name) == PLANT


@pytest.mark.parametrize("extension", [*TEXT_FORMATS, "msgpack", "xlsx", "json.gz"])
def test_damage_gives_a_problem_or_an_error_that_names_the_file(tmp_path, extension):
    path = tmp_path / f"plant.{extension}"
    write(PLANT, path)
    clean, draw, refused = path.read_bytes(), random.Random(1), 0
    for _ in range(20 if extension == "xlsx" else 150):
        at = draw.randrange(len(clean))
        path.write_bytes(
            clean[:at] + draw.randbytes(draw.randint(0, 2)) + clean[at + draw.choice([1, 9, 9999]) :]
        )
        try:
            read(path)
        except InvalidProblemError as error:
            assert str(error).startswith(path.name)
            refused += 1
        except UsageError as error:
            assert "several problems" in str(error)
    assert refused


@pytest.mark.parametrize(
    ("extension", "limit"),
    [
        *((extension, "UNITS") for extension in ("json", "msgpack", "in", "pgsx")),
        *((extension, "MATERIALS") for extension in ("in", "pgsx")),
        *((extension, "ENTRIES") for extension in ("msgpack", "in", "csv", "xlsx")),
        *((extension, "ROWS") for extension in ("csv", "xlsx")),
        ("in", "LINES"),
        ("pgsx", "XML_PARTS"),
        ("pgsx", "NESTING"),
        ("csv", "COLUMNS"),
        ("xlsx", "WORKBOOK_BYTES"),
    ],
)
def test_input_past_a_limit_is_refused(tmp_path, monkeypatch, extension, limit):
    write(PLANT, tmp_path / f"plant.{extension}")
    monkeypatch.setattr(limits, limit, 2 if limit != "COLUMNS" else 3)
    with pytest.raises(InvalidProblemError, match="which is the limit"):
        read(tmp_path / f"plant.{extension}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"Dear colleague", "--format"), (b"\xd0\xcf\x11\xe0....", "save it as .xlsx")],
)
def test_what_is_no_problem_is_told(content, cause):
    with pytest.raises(InvalidProblemError, match=cause):
        parsed(content)


def test_the_garbage_collector_runs_again_after_a_large_broken_file():
    with pytest.raises(InvalidProblemError):
        parsed(b"{" + b" " * 100_000)
    assert gc.isenabled()


def test_read_takes_one_problem(tmp_path):
    for name in "ab":
        write(PLANT, tmp_path / f"{name}.json")
    with pytest.raises(UsageError, match="several problems"):
        read(tmp_path)
    with pytest.raises(UsageError, match="did you mean 'pgsx'"):
        read(tmp_path / "a.json", format="pgxs")


@pytest.mark.parametrize(
    ("name", "clean"),
    [
        *(("a.gr", "p ds 3 2\n1 2\n2 3\n"), ("a.scp", ROUTES), ("a.csv", NAMED + "cost,1,2,3")),
        *(("a.mps", MPS), ("a.lp", LP), ("a.pgip", database("PRAGMA page_size = 512; VACUUM;"))),
    ],
    ids=lambda value: value if len(value) < 7 else "",
)
def test_damage_to_a_format_that_is_only_read_gives_a_problem_or_an_error(name, clean):
    clean, draw, refused = clean.encode() if isinstance(clean, str) else clean, random.Random(1), 0
    for _ in range(100):
        at = draw.randrange(len(clean))
        try:
            parsed(
                clean[:at] + draw.randbytes(draw.randint(0, 2)) + clean[at + draw.choice([1, 9, 9999]) :],
                name,
            )
        except InvalidProblemError as error:
            assert str(error).startswith(name)
            refused += 1
    assert refused
