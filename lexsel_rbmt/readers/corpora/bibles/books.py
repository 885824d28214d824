"""The books of the Bible, under the names and codes that files give them."""

import re
import unicodedata
from functools import lru_cache

# The USFM code, and then other codes and the English and Spanish names.
_BOOKS = """
GEN Gn Genesis; EXO Ex Exod Exodus Éxodo; LEV Lv Leviticus Levítico; NUM Nm Numbers Números;
DEU Dt Deuteronomy Deuteronomio; JOS Joshua Josué; JDG Judg Jue Judges Jueces; RUT Rt Ruth;
1SA 1S 1Samuel; 2SA 2S 2Samuel; 1KI 1Kgs 1R 1Kings 1Reyes; 2KI 2Kgs 2R 2Kings 2Reyes;
1CH 1Cr 1Chronicles 1Crónicas; 2CH 2Cr 2Chronicles 2Crónicas; EZR Esd Ezra Esdras;
NEH Nehemiah Nehemías; EST Esth Esther Ester; JOB; PSA Ps Psalm Psalms Sal Salmos;
PRO Pr Prv Proverbs Proverbios; ECC Ec Qoheleth Ecclesiastes Eclesiastés;
SNG Son Sol Song Cnt SongofSolomon SongofSongs Canticles Cantares CantardelosCantares;
ISA Is Isaiah Isaías; JER Jeremiah Jeremías; LAM Lm Lamentations Lamentaciones;
EZK Ez Eze Ezekiel Ezequiel; DAN Dn Daniel; HOS Os Hosea Oseas; JOL Jl Joe Joel; AMO Amos;
OBA Obadiah Abdías; JON Jonah Jonás; MIC Mi Micah Miqueas; NAM Nah Nahum; HAB Habakkuk Habacuc;
ZEP Zephaniah Sofonías; HAG Haggai Hageo Ageo; ZEC Zechariah Zacarías; MAL Malachi Malaquías;
MAT Mt Matthew Mateo; MRK Mk Mc Mr Mar Mark Marcos; LUK Lk Lc Luke Lucas; JHN Jn Joh John Juan;
ACT Hch Acts ActsoftheApostles Hechos HechosdelosApóstoles; ROM Romans Romanos;
1CO 1Corinthians 1Corintios; 2CO 2Corinthians 2Corintios; GAL Galatians Gálatas;
EPH Ephesians Efesios; PHP Phi Phil Fil Philippians Filipenses; COL Colossians Colosenses;
1TH 1Ts 1Thessalonians 1Tesalonicenses; 2TH 2Ts 2Thessalonians 2Tesalonicenses;
1TI 1Timothy 1Timoteo; 2TI 2Timothy 2Timoteo; TIT Titus Tito; PHM Phlm Flm Philemon Filemón;
HEB Hebrews Hebreos; JAS Jam Stg James Santiago; 1PE 1P 1Peter 1Pedro; 2PE 2P 2Peter 2Pedro;
1JN 1Jo 1John 1Juan; 2JN 2Jo 2John 2Juan; 3JN 3Jo 3John 3Juan; JUD Jude Judas;
REV Revelation Revelations RevelationofJohn Apocalypse Apocalipsis;
TOB Tobit Tobías; JDT Judith Judit; ESG EsthGr AddEsth EstherGreek AdditionstoEsther;
WIS Wisdom WisdomofSolomon Sabiduría; SIR Sirach Ecclesiasticus Eclesiástico; BAR Baruch Baruc;
LJE EpJer EpistleofJeremiah LetterofJeremiah; S3Y PrAzar PrayerofAzariah; SUS Susanna Susana;
BEL BelandtheDragon; DAG DanGr DanielGreek AddDan AdditionstoDaniel; 1MA 1Maccabees 1Macabeos;
2MA 2Maccabees 2Macabeos; 3MA 3Maccabees 3Macabeos; 4MA 4Maccabees 4Macabeos; 1ES 1Esdras;
2ES 2Esdras; MAN PrMan PrayerofManasses PrayerofManasseh; PS2 AddPs AdditionalPsalm;
ODA Odes; PSS PssSol PsalmsofSolomon; LAO EpLao Laodiceans; ENO 1En 1Enoch; JUB Jubilees
"""
# The first so many books are the Protestant canon.
CANON = 66
_ORDINALS = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "first": "1", "second": "2", "third": "3"}


def _key(name: str) -> str:
    first, *rest = unicodedata.normalize("NFKD", name).casefold().replace(".", " ").split() or [""]
    first = "" if rest and first in ("s", "st", "san") else _ORDINALS.get(first, first)
    return re.sub("[^a-z0-9]", "", first + "".join(rest))


CODES = [book.split()[0] for book in _BOOKS.split(";")]
_NAMES = {_key(name): book.split()[0] for book in _BOOKS.split(";") for name in book.split()}


@lru_cache(1024)
def book_code(name: str) -> str | None:
    """The USFM code for a name, or for an abbreviation that fits just one book."""
    key = _key(name)
    if key in _NAMES or len(key) < 2:
        return _NAMES.get(key)
    fitting = {code for full, code in _NAMES.items() if full.startswith(key)}
    # A deuterocanonical book does not make a usual abbreviation ambiguous.
    fitting = fitting.intersection(CODES[:CANON]) or fitting
    return fitting.pop() if len(fitting) == 1 else None
