"""The errors that aedyn raises on purpose. Each message gives the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class AedynError(Exception):
    """aedyn could not do what was asked."""


class InputError(AedynError, ValueError):
    """A file, an option or a declaration is wrong, and the user can mend it."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest ones."""
    by_folded = {choice.casefold(): choice for choice in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=3, cutoff=0.55)
    if nearest:
        hint = f"Did you mean {' or '.join(repr(by_folded[match]) for match in nearest)}?"
    else:
        hint = f"Choose from: {', '.join(by_folded.values())}." if by_folded else "There are none."
    return InputError(f"Unknown {kind} {name!r}. {hint}")
