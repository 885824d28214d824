"""One file per method, behind the interface in base.py."""

from collections.abc import Iterable

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.scorers import corrections, graph, similarity
from lexsel_rbmt.scorers.base import Scorer
from lexsel_rbmt.scorers.cooccurrence import Association, Cooccurrence
from lexsel_rbmt.scorers.frequency import Frequency, TargetFrequency
from lexsel_rbmt.scorers.hmm import Hmm1, Hmm2
from lexsel_rbmt.scorers.maxent import MaxEnt, Memm
from lexsel_rbmt.scorers.neighbours import Neighbours
from lexsel_rbmt.scorers.questions import Questions
from lexsel_rbmt.scorers.svm import Svm
from lexsel_rbmt.scorers.topic import Topic

SCORERS: dict[str, type[Scorer]] = {
    "frequency": Frequency,
    "hmm1": Hmm1,
    "hmm2": Hmm2,
    "maxent": MaxEnt,
    "memm": Memm,
    "questions": Questions,
    "svm": Svm,
    "topic": Topic,
    "association": Association,
    "target-frequency": TargetFrequency,
    "cooccurrence": Cooccurrence,
    "neighbours": Neighbours,
    **dict.fromkeys(graph.VARIANTS, graph.Graph),
    **dict.fromkeys(similarity.VARIANTS, similarity.Similarity),
    corrections.NAME: corrections.Corrections,
}
# Those that are fitted to a corpus.
TRAINED = [name for name in SCORERS if name != corrections.NAME]
# A family's name stands for its usual variant.
_ALIASES = {"graph": "graph-cooccurrence", "similarity": "similarity-alg2-cos"}


def scorer_names(names: str | Iterable[str]) -> list[str]:
    """The scorers that a user has listed, or joined with commas, by their full names and sorted."""
    listed = names.split(",") if isinstance(names, str) else names
    full = sorted({_ALIASES.get(name.strip(), name.strip()) for name in listed})
    for name in full or [""]:
        if name not in SCORERS:
            raise UsageError(f"no scorer {name!r}. Choose from: {', '.join(SCORERS)}.")
    return full
