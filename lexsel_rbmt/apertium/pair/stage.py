"""The stage in a pair's slot: its model, its settings, and its place beside the pair's rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.entries import has_entries
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.matching.unknown_words import translates_unknown_words
from lexsel_rbmt.stage.selector import Selector
from lexsel_rbmt.stream.scanner import NUL

# Keywords of `Selector`.
Options = dict[str, Any]


class SlotStreams(NamedTuple):
    """Each line's stream after each step of the slot. A step that is absent changes nothing."""

    after_first: list[bytes]
    after_rules: list[bytes]
    after_last: list[bytes]


@dataclass(frozen=True)
class Stage:
    """What lexsel puts in a slot: a first selector before the rules, a last one after, or both.

    Without a model it puts nothing there, and the pair is the stock one.
    """

    model: Model | None = None
    placement: Placement = Placement.AFTER_RULES
    # Whether learned translations are offered. None means: if the model has any, and that its
    # terms and unknown words may get a source side of their own.
    extend: bool | None = None
    options: Options = field(default_factory=dict)
    # Flags of a mode's own stage that do not bear on its choices, such as -t.
    other_flags: Sequence[str] = ()
    # Whether it leaves notes, which a second step must read before the generator.
    leaves_notes: bool = False

    def in_whole(self, mode: Mode) -> "Stage":
        """The stage for a run of this whole mode. It leaves notes if its edits may need any."""
        if not (self.model and self.extends) or mode.steps_to_generator() is None:
            return self
        edits = EditTable(self.model)
        needs_notes = edits.has(Force.SETTLE) or edits.has(Force.OFFER, Origin.USER)
        return replace(self, leaves_notes=needs_notes or has_entries(self.model))

    @property
    def keeps_rules(self) -> bool:
        return self.model is None or self.placement is not Placement.REPLACE_RULES

    @property
    def extends(self) -> bool:
        if self.extend is None and self.model:
            edits = EditTable(self.model)
            return edits.has(Force.OFFER) or edits.has(Force.SETTLE) or has_entries(self.model)
        return bool(self.extend)

    @property
    def joins_terms(self) -> bool:
        if self.extend is None and self.model:
            has_terms = EditTable(self.model).has(Force.SETTLE, Origin.USER)
            return has_terms or translates_unknown_words(self.model)
        return bool(self.options.get("join_terms"))

    def selector_options(self) -> tuple[Options | None, Options | None]:
        """The options of the first selector and of the last. None means that there is no such."""
        if self.model is None:
            return None, None
        deciding = self.options | ({"extend": True} if self.extends else {})
        deciding |= {"join_terms": True} if self.joins_terms else {}
        last = deciding | ({"notes": True} if self.leaves_notes else {})
        if self.placement is Placement.BEFORE_RULES:
            # The first selector was tuned without learned candidates. Only corrections need them.
            first = deciding if _corrects_to_learned(self.model) else self.options
            first = {name: value for name, value in first.items() if name != "join_terms"}
            return first | {"before_rules": True}, last
        return (last, None) if self.placement is Placement.RULES_LAST else (None, last)

    @cached_property
    def selectors(self) -> list[Selector | None]:
        """The first selector and the last."""
        return [
            None if options is None else Selector(self.model, **options)
            for options in self.selector_options()
        ]

    @property
    def deciding_selector(self) -> Selector | None:
        first, last = self.selectors
        return last or first

    def run(
        self, streams: Sequence[bytes], rules: Callable[[Sequence[bytes]], list[bytes]]
    ) -> SlotStreams:
        """Take lines through the slot. Each is a text of its own, as a request to a server is."""
        first, last = self.selectors
        after_first = _selected(first, streams)
        after_rules = rules(after_first) if self.keeps_rules else after_first
        return SlotStreams(after_first, after_rules, _selected(last, after_rules))


def _selected(selector: Selector | None, streams: Sequence[bytes]) -> list[bytes]:
    return selector.select(NUL.join(streams)).split(NUL) if selector and streams else list(streams)


def _corrects_to_learned(model: Model) -> bool:
    """Whether a correction asks for a translation that only an edit offers."""
    edits = EditTable(model)
    return any(
        offer.output.word == pin.candidate
        for pin in edits.select(Force.PREFER)
        for offer in edits.of_word(pin.word, Force.OFFER)
    )
