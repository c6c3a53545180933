"""Reads text in a Windows code page, if only one spelling of it makes words."""

import re
import unicodedata
from contextlib import suppress
from itertools import pairwise

_CODE_PAGES = {
    "cp1252": "Western",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
}
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_LETTERS = re.compile(r"[^\W\d_µªº²³¹¼½¾]+")
_STRAY_SIGNS = "ƒ¤¦¨¯¸"
_SIGN_WITHIN_A_WORD = re.compile(r"\w[¡£¥¿]\w")
_MOST_WORDS_JUDGED = 2000
_LONGEST_WORD_JUDGED = 100
_GREEK_VOWELS = {"ALPHA", "EPSILON", "ETA", "IOTA", "OMICRON", "UPSILON", "OMEGA"}


class UnclearCodePage(ValueError):
    """Its text says why the code page cannot be told."""


def decode_code_page(content: bytes) -> str:
    if b"\0" in content:
        raise UnclearCodePage("It does not seem to be text at all")
    if not content.decode("utf-8", "ignore").isascii():
        raise UnclearCodePage("Other parts of it are, so it is damaged or mixes two encodings")
    words = _words_beyond_ascii(content)
    page_by_spelling: dict[str, str] = {}
    foreign_bytes = bytes(byte for byte in range(0x80, 0x100) if byte in content)
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            spelling = foreign_bytes.decode(page)
            if all(_is_plausible(word.decode(page)) for word in words):
                page_by_spelling.setdefault(spelling, page)
    pages = list(page_by_spelling.values())
    if len(pages) != 1:
        raise UnclearCodePage(_doubt(words, pages))
    return content.decode(pages[0])


def _words_beyond_ascii(content: bytes) -> list[bytes]:
    words: dict[bytes, None] = {}
    for match in _WORD.finditer(content):
        if not match[0].isascii():
            words[match[0][:_LONGEST_WORD_JUDGED]] = None
            if len(words) == _MOST_WORDS_JUDGED:
                break
    return list(words)


def _doubt(words: list[bytes], pages: list[str]) -> str:
    for first, second in pairwise(pages):
        for word in words:
            if word.decode(first) != word.decode(second):
                readings = (f'"{word.decode(page)}" ({_CODE_PAGES[page]})' for page in (first, second))
                return f"It is in a Windows code page, but could read {' or '.join(readings)}"
    return "It may be in a legacy code page, but which one cannot be told"


def _is_plausible(text: str) -> bool:
    has_stray_signs = any(unicodedata.combining(sign) or sign in _STRAY_SIGNS for sign in text)
    return not (has_stray_signs or _SIGN_WITHIN_A_WORD.search(text)) and all(map(_is_word, _LETTERS.findall(text)))


def _is_word(word: str) -> bool:
    """The wrong page mixes alphabets or cases, or heaps up accents."""
    names = [unicodedata.name(letter) for letter in word]
    if len(alphabets := {name.split()[0] for name in names}) > 1:
        return False
    if any(left.islower() and right.isupper() and not right.isascii() for left, right in pairwise(word)):
        return False
    if alphabets == {"LATIN"}:
        return len(word) < 4 or any(letter.isascii() for letter in word)
    if any("FINAL" in name for name in names[:-1]):
        return False
    if alphabets == {"GREEK"}:
        return _is_greek(names)
    return True


def _is_greek(names: list[str]) -> bool:
    """A word has one accent at most, a diaeresis only after a vowel, and a last sigma of its own form."""
    letters = [name.split()[3] for name in names]
    return (
        sum("TONOS" in name for name in names) <= 1
        and all(
            before in _GREEK_VOWELS for before, name in zip(["", *letters], names, strict=False) if "DIALYTIKA" in name
        )
        and (len(names) == 1 or names[-1] != "GREEK SMALL LETTER SIGMA")
    )
