"""Software messages, from the catalogues that Debian's packages install."""

import random
from pathlib import Path

from lexsel_rbmt.examples.analysis.corpus import Corpus

# Each with the package that has it: postgresql-15, git, libgtk-3-common, coreutils and gnupg-l10n.
DOMAINS = {
    "PostgreSQL": "postgres-15",
    "Git": "git",
    "GTK": "gtk30-properties",
    "coreutils": "coreutils",
    "GnuPG": "gnupg2",
}
# Longer messages are help pages.
MAX_CHARACTERS = 300


def messages(domain: str) -> list[tuple[str, str]]:
    """Each distinct English message with its Spanish, shuffled."""
    path = Path(f"/usr/share/locale/es/LC_MESSAGES/{DOMAINS[domain]}.mo")
    if not path.exists():
        raise SystemExit(f"{path} is missing. Install {domain} from Debian, with its translations.")
    pairs = {
        " ".join(a.split()): " ".join(b.split()) for a, b in Corpus(bitext=path).pairs(("en", "es"))
    }
    kept = [(a, b) for a, b in sorted(pairs.items()) if a and b and len(a) <= MAX_CHARACTERS]
    random.Random(1).shuffle(kept)
    return kept
