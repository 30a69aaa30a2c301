"""Numbers as text, read and written in the same way for every format."""

import math
import re

from pns.errors import InvalidProblemError
from pns.problem import Note
from pns.text import quoted

NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(NUMBER)
_PLAIN_FORMS = str.maketrans("−０１２３４５６７８９．，＋－", "-0123456789.,+-")


def in_ascii(text: str) -> str:
    """With the minus sign and the full-width digits of East Asian keyboards as their plain forms."""
    return text if text.isascii() else text.translate(_PLAIN_FORMS)


def number_of(text: str, what: str) -> int | float:
    """A number with a decimal point or a decimal comma. Whole numbers stay exact."""
    plain = in_ascii(text).strip()
    if len(plain) < 200 and _NUMBER.fullmatch(plain):
        number = int(plain) if plain.lstrip("+-").isdigit() else float(plain.replace(",", "."))
        if math.isfinite(number):
            return number
    raise InvalidProblemError(f"{what} is {quoted(text, 40)}; give a finite number, such as 12.5")


_COMMA_NUMBER = re.compile(r"[\s=]-?([0-9]++,[0-9]++)(?=,?\s|$)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def with_commas_checked(text: str, notes: list[Note]) -> str:
    """Warns that 1,200 is read as 1.2, unless a number such as 0,5 shows that commas mark decimals."""
    numbers = _COMMA_NUMBER.findall(text) if "," in text else []
    if numbers and all(map(_THOUSANDS.fullmatch, numbers)):
        first = numbers[0]
        notes.append(Note(f"{first} is read as {first.replace(',', '.')}; write thousands without a comma"))
    return text


def spelled(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return str(number) if isinstance(number, int) else repr(float(number)).removesuffix(".0")
