"""Request numbers and names, however they were typed."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

# Long enough to tell any two apart, and short enough for any database to index.
_KEY_LENGTH = 200
_ORDER = re.compile(r"#? ?([A-Z]{1,3})[ .#_-]*([0-9]{1,9}(?: ?[.,] ?[0-9]{1,9})*)\.?")
_ASIDE = re.compile(r"\([^()]*\)|\btype\W?[0-9]+", re.IGNORECASE)
_RANKS = {"capt", "captain", "cpt", "lt", "lieutenant", "chief", "sgt", "supt", "ff", "dr"}
_SUFFIXES = {"jr", "sr", "ii", "iii"}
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


def unit_number(name: str) -> str:
    """ "E-52", "Engine 52 (Type 3)" and "E052" are all unit 52."""
    name = unicodedata.normalize("NFKC", name)
    numbers = re.findall("[0-9]+", _ASIDE.sub(" ", name)) or re.findall("[0-9]+", name)
    return numbers[-1].lstrip("0")[:_KEY_LENGTH] if numbers else ""


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    """Given names first, so that the last word is the surname. A rank before them is left out."""
    last, _, first = name.partition(",")
    words = tuple(filter(None, map(letters, re.split(r"[\s.]+", f"{first} {last}"))))
    return words[1:] if len(words) > 1 and words[0] in _RANKS else words


def could_be_one(one: str, other: str) -> bool:
    """ "Smith", "J. Smith" and "John Smith" could be one person. "Jane Smith" is not John."""
    if name_key(one) == name_key(other):
        return bool(name_key(one))
    short, long = sorted((name_words(one), name_words(other)), key=len)
    if not short or short[-1] != long[-1] or short[-1].isdigit():
        return False
    given = iter(long[:-1])
    return all(any(_is_short_for(word, each) for each in given) for word in short[:-1])


def share_a_surname(one: str, other: str) -> bool:
    ends = [name_words(each)[-1:] for each in (one, other)]
    return could_be_one(one, other) or (ends[0] == ends[1] and "".join(ends[0]).isalpha())


def is_respelling(old: str, new: str) -> bool:
    """Whether `new` corrects or fills out the name `old`, and does not name someone else."""
    before, after = name_words(old), name_words(new)
    if could_be_one(old, new) or (len(before) == 1 and before[0] in after[:1]):
        return True
    differing = [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]
    if len(before) != len(after) or len(differing) != 1:
        return False
    [(was, now)] = differing
    slip = sorted(was) == sorted(now) or SequenceMatcher(None, was, now).ratio() >= 0.8
    return slip and was.isalpha() and now.isalpha()


def written_two_ways(one: str, other: str) -> bool:
    """As two people might list one name: with a slip, surname first, or without its "Jr."."""
    words = [sorted(set(name_words(each)) - _SUFFIXES) for each in (one, other)]
    return words[0] == words[1] != [] or is_respelling(one, other) or is_respelling(other, one)


def could_be_a_nickname(one: str, other: str) -> bool:
    """ "Mike Ruiz" could be "Michael Ruiz", though he could also be his brother."""
    return share_a_surname(one, other) and name_words(one)[0][0] == name_words(other)[0][0]


def much_alike(one: str, other: str) -> bool:
    return written_two_ways(one, other) or could_be_a_nickname(one, other)


def share_a_word(one: str, other: str) -> bool:
    both = set(name_words(one)).intersection(name_words(other)) - _SUFFIXES
    return any(len(each) > 1 and each.isalpha() for each in both)


def _is_short_for(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return short == long or (len(short) == 1 and short.isalpha() and long.startswith(short))
