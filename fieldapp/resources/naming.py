"""Request numbers and names, however they were typed."""

import re
import unicodedata

# Long enough to tell any two apart, and short enough for any database to index.
_KEY_LENGTH = 200
_ORDER = re.compile(r"#? ?([A-Z]{1,3})[ .#_-]*([0-9]{1,9}(?: ?[.,] ?[0-9]{1,9})*)\.?")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))


def order_number(typed: str) -> str:
    """`e12` is `E-12` and `e 209.3.1` is `E-209.3.1`. Any other scheme is kept, in capitals."""
    tidy = " ".join(unicodedata.normalize("NFKC", typed).translate(_DASHES).upper().split())
    match = _ORDER.fullmatch(tidy)
    if not match:
        return tidy
    return f"{match[1]}-{'.'.join(str(int(part)) for part in re.findall('[0-9]+', match[2]))}"


def order_key(number: str) -> str:
    """Sorts E-2 before E-10, E-10 before E-10.1, and resources without a number last."""
    if not number:
        return "1"
    return "0" + re.sub("[0-9]+", lambda digits: digits[0].zfill(10), number)[:_KEY_LENGTH]


def letters(text: str) -> str:
    """The same for texts that differ only in case, accents, spacing or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))[
        :_KEY_LENGTH
    ]


def name_key(name: str) -> str:
    """Its `letters`, with "Gale, Tess" the same as "Tess Gale"."""
    last, _, first = name.partition(",")
    return letters(first + last)


def initials(name: str) -> str:
    return "".join(word[0] for word in name.split()[:4]).upper()
