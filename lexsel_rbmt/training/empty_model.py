"""A model that has learned nothing, for corrections to a pair that has no model."""

from dataclasses import asdict
from typing import cast

import numpy as np

from lexsel_rbmt import __version__
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.model.file import Model, prefixed
from lexsel_rbmt.model.metadata import FULL_WEIGHT, Metadata, SettingsRecord, Summary
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabularies, Vocabulary
from lexsel_rbmt.stage.scorers.frequency import Frequency
from lexsel_rbmt.training.settings import Settings


def empty_model(languages: Languages) -> Model:
    """All candidates tie in it, so each unit keeps its first, as transfer would have it."""
    nothing, weights = np.zeros(FIRST_ID, np.float32), {Frequency.name: FULL_WEIGHT}
    pairs = Table.build(np.zeros(0, np.int64), counts=nothing[:0])
    counts = {"targets": nothing, "unlabelled": nothing, **prefixed("pairs", pairs)}
    arrays = Vocabularies(*(Vocabulary.build([]) for _ in Vocabularies.NAMES)).arrays()
    arrays |= prefixed(Frequency.name, counts) | {"mix.tiers": nothing.astype(np.uint8)}
    summary = Summary(
        pairs_read=0,
        pairs_skipped={},
        ambiguous_units=0,
        examples=0,
        words=0,
        classifiers=0,
        held_out=None,
        held_out_errors={},
        scorers={},
    )
    metadata = Metadata(
        lexsel=__version__,
        data=[],
        # It has learned nothing that a change to the dictionary could outdate.
        languages=languages.record() | {"dictionary_checksum": None},
        settings=cast(SettingsRecord, asdict(Settings())),
        parts={Frequency.name: {}},
        methods={Settings.method: weights},
        mixes=[weights],
        summary=summary,
    )
    return Model(metadata, arrays)
