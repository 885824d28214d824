"""The columns of `Scanner.spans`, which has a row for each token's unit."""

from typing import Final

# Where the unit begins and ends among the bytes that the scanner holds, and a hash of it.
START: Final = 0
END: Final = 1
HASH: Final = 2
# Whether the unit lies within a stretch of code. The scanner leaves that for others to set.
IN_CODE: Final = 3
