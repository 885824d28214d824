"""Helpers for writing .dix and .lrx files with lxml, in a layout that people can read."""

import re
from typing import Any

from lxml import etree

Element = Any
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("?", text)


def comment(text: str) -> Element:
    """A comment cannot hold `--`, and has no escapes."""
    return etree.Comment(f" {re.sub('-(?=-)', '- ', printable(text))} ")


def add_line(parent: Element, child: Element, before: str = "\n") -> Element:
    """Append `child` after the spacing `before`. The parent's end tag gets a line of its own."""
    last = next(parent.iterchildren(reversed=True), None)
    if last is None:
        parent.text = before
    else:
        last.tail = before
    child.tail = "\n"
    parent.append(child)
    return child


def serialise(node: Element) -> str:
    return str(etree.tostring(node, encoding="unicode", with_tail=False))


def document(*nodes: Element) -> str:
    """A whole file: the root, and any comments around it."""
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', *map(serialise, nodes), ""])
