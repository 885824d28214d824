"""Language codes, which files write in several ways."""

from langcodes import Language


def short_code(code: str) -> str:
    """`spa`, `ES` and `es-MX` all give `es`."""
    try:
        return Language.get(code).language or code.lower()
    except ValueError:
        return code.lower()
