"""XML, read without entities and within limits. Tags and attribute names lose their case and namespace."""

import re
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.decoding import decode
from pns.problem import Note
from pns.text import quoted

CODE_PAGES = rb"windows|cp|iso|latin|gb|big5|shift|sjis|euc|ks_c|koi8|mac|ibm|tis"
DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']((?:%b)[-\w]{0,12})""" % CODE_PAGES, re.IGNORECASE)
DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")
UNIT = re.compile(r"<operatingunit\s", re.IGNORECASE)
MATERIAL = re.compile(r"<(?:raw|intermediate|product)?material\s", re.IGNORECASE)


class _Builder(TreeBuilder):
    depth = 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.depth += 1
        limits.require_within(self.depth, limits.NESTING, "levels of nested elements")
        return super().start(_plain(tag), {_plain(name): value for name, value in attrs.items()})

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(_plain(tag))


def _plain(name: str) -> str:
    return name.rpartition("}")[2].lower()


def root_of(data: bytes, tag: str, notes: list[Note]) -> Element:
    limits.require_within(data.count(b"<") + data.count(b"="), limits.XML_PARTS, "tags and attributes")
    declared = DECLARED.search(data, 0, 200)
    text = decode(data, notes, declared[1].decode() if declared else None)
    for kind, pattern, limit in (("units", UNIT, limits.UNITS), ("materials", MATERIAL, limits.MATERIALS)):
        limits.require_within(len(pattern.findall(text)), limit, kind)  # at once: parsing takes far longer
    parser = DefusedXMLParser(target=_Builder())
    try:
        # Studio declares UTF-16 whatever it writes.
        parser.feed(DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text))
        root: Element = parser.close()
    except DefusedXmlException:
        raise InvalidProblemError("it declares XML entities, which are never expanded; remove them") from None
    except ParseError as error:
        raise InvalidProblemError(f"not valid XML ({error}); mend it, or save the model again") from None
    if root.tag != tag.lower():
        raise InvalidProblemError(f"the root element is {quoted(root.tag)}, not '{tag}'; check the format")
    return root


def name_of(element: Element, kind: str, position: int) -> str:
    name = element.get("name")
    if not name:
        raise InvalidProblemError(f"{kind} number {position} has no name; give it one")
    return name
