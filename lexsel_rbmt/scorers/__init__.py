"""One file per method, behind the interface in base.py."""

from lexsel_rbmt.scorers.base import Scorer
from lexsel_rbmt.scorers.frequency import Frequency
from lexsel_rbmt.scorers.hmm import Hmm1, Hmm2
from lexsel_rbmt.scorers.maxent import MaxEnt, Memm

SCORERS: dict[str, type[Scorer]] = {
    "frequency": Frequency,
    "hmm1": Hmm1,
    "hmm2": Hmm2,
    "maxent": MaxEnt,
    "memm": Memm,
}
