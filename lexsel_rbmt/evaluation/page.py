"""One HTML page that needs no other file. It is built as a tree, so text can never be markup."""

import base64
import hashlib
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files

from lxml import etree
from lxml.builder import ElementMaker

from lexsel_rbmt.apertium.markup import Element

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_maker = ElementMaker()


def page(title: str, *content: Element) -> bytes:
    style, script = (
        files(__package__).joinpath(f"page.{k}").read_text("utf-8") for k in ("css", "js")
    )
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("title", f"lexsel: {title}"),
        element("style", style),
    )
    body = element("body", element("h1", title), *content, element("script", script))
    whole = element("html", head, body, lang="en")
    return bytes(etree.tostring(whole, method="html", encoding="utf-8", doctype="<!DOCTYPE html>"))


def search_box(placeholder: str, counted: str) -> list[Element]:
    """It searches and counts the rows of its own section, and searches the learned choices."""
    box = element("input", type="search", placeholder=placeholder, aria_label="Search")
    return [box, element("output", data_counted=counted)]


def element(tag: str, *children: Element, **attributes: object) -> Element:
    named = {
        key.rstrip("_").replace("_", "-"): _CONTROLS.sub("\ufffd", str(value).replace("\r\n", "\n"))
        for key, value in attributes.items()
    }
    parts = (_CONTROLS.sub("\ufffd", c) if isinstance(c, str) else c for c in children)
    return _maker(tag, named, *parts)


def number_cell(value: float | None, form: str = ".2f") -> Element:
    if value is None:
        return element("td", class_="number")
    return element("td", format(value, form), class_="number", data_value=value)


def section(name: str, title: str, note: str, *content: Element) -> Element:
    return element(
        "section", element("h2", title), element("p", note, class_="note"), *content, id=name
    )


def table(headings: Sequence[str], rows: Iterable[Element]) -> Element:
    """A heading that ends in a space is that of a column of numbers."""
    cells = (
        element(
            "th", element("button", text.strip()), class_="number" if text.endswith(" ") else "text"
        )
        for text in headings
    )
    return element(
        "div",
        element("table", element("thead", element("tr", *cells)), element("tbody", *rows)),
        class_="wide",
    )
