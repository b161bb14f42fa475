"""Turn a file's bytes into text.

Unicode shows itself. A code page does not, so each usual one is judged by the words that it makes.
Detectors such as `charset_normalizer` need running prose, and misread a list with one "Hörsaal".
"""

import codecs
from contextlib import suppress
from itertools import islice
import re
import unicodedata

from .model import Cause, ListError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN = {
    "de": "äöüß",
    "fr": "àâæçéèêëîïôœùûü",
    "es": "áéíñóúüºª",
    "pt": "áàâãçéêíóôõúºª",
    "it": "àèéìòù",
    "ca": "àçèéíïòóúü",
    "sv": "åäöé",
    "da": "æøåé",
    "is": "áðéíóúýþæö",
}
_CENTRAL = {
    "pl": "ąćęłńóśźż",
    "cs": "áčďéěíňóřšťúůýž",
    "sk": "áäčďéíĺľňóôŕšťúýž",
    "hu": "áéíóöőúüű",
    "hr": "čćđšž",
    "sl": "čšž",
    "ro": "ăâîşţ",
}
_CYRILLIC = dict.fromkeys(("ru", "uk", "bg"), "".join(map(chr, range(0x430, 0x460))) + "ґ")
_USUAL_PAGE = "cp1252"
# The letters beyond ASCII of each language that a code page serves. None for whole scripts.
_PAGES: dict[str, dict[str, str] | None] = {
    _USUAL_PAGE: _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp932": None,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
# What Windows saves in, by language. Those that are not above make words of almost any bytes.
_OWN_PAGES = {
    **dict.fromkeys(_CENTRAL, "cp1250"),
    **dict.fromkeys(_CYRILLIC, "cp1251"),
    "ja": "cp932",
    "ko": "cp949",
    "zh-Hans": "gbk",
    "zh-Hant": "cp950",
    "tr": "cp1254",
    "el": "cp1253",
    "he": "cp1255",
    "lt": "cp1257",
    "lv": "cp1257",
    "et": "cp1257",
}
# Signs that people type, some anywhere and some only at the edge of a word.
_SIGNS = "€£§°\u2019\u2013\xa0\u3000"
_EDGE_SIGNS = "\u2014\u2018“”„«»…·•\xd7²³½©®™µ¡¿\xb4№"
_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*+[^\x00-\x7f][^\x00-@\[-`{-\x7f]*+")
_WORDS_JUDGED = 400


def readings(data: bytes, language: str = "en") -> list[str]:
    """Return the text, or where several code pages fit it alike, the text in each.

    `language` is the user's, and speaks for the code page in which their Windows saves.
    """
    if (text := _unicode(data)) is not None:
        return [text]
    own = _OWN_PAGES.get(language) or _OWN_PAGES.get(language.partition("-")[0], _USUAL_PAGE)
    ranked: dict[str, tuple[float, int, bool, bool]] = {}
    for page in dict.fromkeys((own, *_PAGES)):
        with suppress(UnicodeDecodeError):
            text = data.decode(page)
            habit = 0 if page == own else 1 if page == _USUAL_PAGE else 2
            rank = _rank(text, _PAGES.get(page), habit, language)
            ranked[text] = min(rank, ranked.get(text, rank))
    best = min(ranked.values())
    oddness, habit, *_ = best
    if oddness > (0.5 if habit == 2 else 0.75) and len(_words(min(ranked))) > 2:
        return list(ranked)  # It is none of these, so only its ASCII can be trusted.
    return [text for text, rank in ranked.items() if rank == best]


def _unicode(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not marked and data.count(0) > len(data) // 8:
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    # What cannot be decoded becomes U+FFFD, and costs only its own row.
    text = data.decode(marked or "utf-8", "replace")
    start = text[:4000].rstrip("\0")
    if len(re.findall(r"[\x00-\x08]", start)) > 1 + len(start) // 100 or data.startswith(
        (b"%PDF", b"{\\rtf")
    ):
        raise ListError(Cause.FORMAT)
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return text if marked or not damaged or sound > 3 * damaged else None


def _words(text: str) -> set[str]:
    return {found[0][:100] for found in islice(_WORD.finditer(text), _WORDS_JUDGED)}


def _rank(
    text: str, alphabets: dict[str, str] | None, habit: int, language: str
) -> tuple[float, int, bool, bool]:
    """Return what speaks against a reading, weightiest first."""
    words = _words(text)
    odd = sum(not _is_word(word, alphabets) for word in words) / max(len(words), 1)
    letters = _letters("".join(words))
    fitting = [
        name for name, known in (alphabets or {language: ""}).items() if letters <= set(known)
    ]
    return odd, habit, bool(alphabets) and not fitting, language not in fitting


def _letters(word: str) -> set[str]:
    return {c for c in word.lower() if c.isalpha() and not c.isascii() and c not in _EDGE_SIGNS}


def _is_word(word: str, alphabets: dict[str, str] | None) -> bool:
    parts = [part.strip(_EDGE_SIGNS) for part in re.split(f"[{_SIGNS}]", word)]
    return all(
        part.isascii() or (_is_spelled(part, alphabets) if alphabets else _is_script(part))
        for part in parts
    )


def _is_spelled(word: str, alphabets: dict[str, str]) -> bool:
    if not word.isalpha() or not any(_letters(word) <= set(known) for known in alphabets.values()):
        return False
    if not (word[1:].islower() or word.replace("ß", "").isupper() or len(word) == 1):
        return False
    if alphabets is _CYRILLIC:
        return not re.search("[A-Za-z]", word)
    return not re.search(r"[^A-Za-z]{4}|^[^A-Za-z]{3}$|^ß", word)


def _is_script(word: str) -> bool:
    # Half-width kana, private characters and a lone sign among small letters come from misreading.
    if re.search(r"[\uff61-\uff9f]|[a-z][\u2e80-\uffff][a-z]|^[A-Z]?[\u2e80-\uffff][a-z]", word):
        return False
    return not any(unicodedata.category(c).startswith("C") for c in word)
