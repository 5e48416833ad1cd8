"""The apostrophes that keep a spreadsheet from running a cell, and a reader from trimming it.

Text that already has such apostrophes gets one more, so that taking one off is always right.
"""

from typing import Any

import pyarrow.compute as pc

_SPACE = r"\s\v\x1c-\x1f\x85\p{Z}"
_RISKY_START = rf"[=+\-@#`\x{{feff}}{_SPACE}]"


def protect(texts: Any) -> Any:
    texts = pc.replace_substring_regex(texts, rf"^('*{_RISKY_START})", r"'\1")
    return pc.replace_substring_regex(texts, rf"([{_SPACE}]'*)$", r"\1'")


def unprotect(texts: Any) -> Any:
    """The cells without surrounding spaces, and without what `protect` added."""
    texts = pc.utf8_trim_whitespace(texts)
    if not pc.any(pc.or_(pc.starts_with(texts, "'"), pc.ends_with(texts, "'"))).as_py():
        return texts
    texts = pc.replace_substring_regex(texts, rf"([{_SPACE}]'*)'$", r"\1")
    return pc.replace_substring_regex(texts, rf"^'('*{_RISKY_START})", r"\1")
