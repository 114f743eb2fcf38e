"""Normalises and compares request numbers and names, however they were typed."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

# A key this long tells any two names apart, and is short enough for any database to index.
_KEY_LENGTH = 200
# A request number: up to three letters, and then numbers with dots or commas between them.
_ORDER_NUMBER = re.compile(r"#? ?([A-Z]{1,3})[ .#_-]*([0-9]{1,9}(?: ?[.,] ?[0-9]{1,9})*)\.?")
# The parts of a unit's name whose digits are not its number, like "(spare 2)" or "Type 3".
_ASIDE = re.compile(r"\([^()]*\)|\btype\W?[0-9]+", re.IGNORECASE)
_RANKS = {"capt", "captain", "cpt", "lt", "lieutenant", "chief", "sgt", "supt", "ff", "dr"}
_SUFFIXES = {"jr", "sr", "ii", "iii"}
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))


def order_number(typed: str) -> str:
    """Return a request number in standard form: "e12" as "E-12", "e 209.3.1" as "E-209.3.1".

    A number in any other scheme is only put in capitals, with its spaces and dashes tidied.
    """
    tidy = " ".join(unicodedata.normalize("NFKC", typed).translate(_DASHES).upper().split())
    match = _ORDER_NUMBER.fullmatch(tidy)
    if not match:
        return tidy
    return f"{match[1]}-{'.'.join(str(int(part)) for part in re.findall('[0-9]+', match[2]))}"


def order_key(number: str) -> str:
    """Return a key that sorts E-2 before E-10, E-10 before E-10.1, and an empty number last."""
    if not number:
        return "1"
    return "0" + re.sub("[0-9]+", lambda digits: digits[0].zfill(10), number)[:_KEY_LENGTH]


def text_key(text: str) -> str:
    """Return a text's letters and digits, without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))[
        :_KEY_LENGTH
    ]


def name_key(name: str) -> str:
    """Return a key for comparing names, which is the same for "Gale, Tess" and "tess gale"."""
    last, _, first = name.partition(",")
    return text_key(first + last)


def initials(name: str) -> str:
    return "".join(word[0] for word in name.split()[:4]).upper()


def unit_number(name: str) -> str:
    """Return the number in a unit's name: "52" for "E-52", "Engine 52 (Type 3)" and "E052"."""
    name = unicodedata.normalize("NFKC", name)
    numbers = re.findall("[0-9]+", _ASIDE.sub(" ", name)) or re.findall("[0-9]+", name)
    return numbers[-1].lstrip("0")[:_KEY_LENGTH] if numbers else ""


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    """Return the normalised words of a name, with the surname last and any leading rank dropped."""
    last, _, first = name.partition(",")
    words = tuple(filter(None, map(text_key, re.split(r"[\s.]+", f"{first} {last}"))))
    return words[1:] if len(words) > 1 and words[0] in _RANKS else words


def could_be_same_person(name_a: str, name_b: str) -> bool:
    """Return whether two names could be one person's, with words left out or cut to initials.

    "Smith", "J. Smith" and "John Smith" could be. "Jane Smith" and "John Smith" could not.
    """
    if name_key(name_a) == name_key(name_b):
        return bool(name_key(name_a))
    short, long = sorted((name_words(name_a), name_words(name_b)), key=len)
    if not short or short[-1] != long[-1] or short[-1].isdigit():
        return False
    # Sharing one iterator makes the given names match in order.
    given = iter(long[:-1])
    return all(any(_is_short_for(word, each) for each in given) for word in short[:-1])


def share_a_surname(name_a: str, name_b: str) -> bool:
    ends = [name_words(each)[-1:] for each in (name_a, name_b)]
    return could_be_same_person(name_a, name_b) or (
        ends[0] == ends[1] and "".join(ends[0]).isalpha()
    )


def is_respelling(old: str, new: str) -> bool:
    """Return whether `new` corrects or fills out the name `old`, and does not name someone else."""
    before, after = name_words(old), name_words(new)
    if could_be_same_person(old, new) or (len(before) == 1 and before[0] in after[:1]):
        return True
    differing = [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]
    if len(before) != len(after) or len(differing) != 1:
        return False
    [(was, now)] = differing
    slip = sorted(was) == sorted(now) or SequenceMatcher(None, was, now).ratio() >= 0.8
    return slip and was.isalpha() and now.isalpha()


def written_two_ways(name_a: str, name_b: str) -> bool:
    """Return whether two names differ only by a typo, abbreviation, word order or suffix."""
    words = [sorted(set(name_words(each)) - _SUFFIXES) for each in (name_a, name_b)]
    return (
        words[0] == words[1] != [] or is_respelling(name_a, name_b) or is_respelling(name_b, name_a)
    )


def could_be_a_nickname(name_a: str, name_b: str) -> bool:
    """Return whether two names have the same surname and first initial.

    "Mike Ruiz" could be "Michael Ruiz", though he could also be his brother.
    """
    return share_a_surname(name_a, name_b) and name_words(name_a)[0][0] == name_words(name_b)[0][0]


def are_much_alike(name_a: str, name_b: str) -> bool:
    return written_two_ways(name_a, name_b) or could_be_a_nickname(name_a, name_b)


def share_a_word(name_a: str, name_b: str) -> bool:
    """Return whether two names have a word in common, other than an initial, number or suffix."""
    both = set(name_words(name_a)).intersection(name_words(name_b)) - _SUFFIXES
    return any(len(each) > 1 and each.isalpha() for each in both)


def _is_short_for(word_a: str, word_b: str) -> bool:
    """Return whether two words are the same, or one is the initial of the other."""
    short, long = sorted((word_a, word_b), key=len)
    return short == long or (len(short) == 1 and short.isalpha() and long.startswith(short))
