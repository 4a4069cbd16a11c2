"""The basis of a run's figures: the model, or ERCOT's published figures."""

from rdpa.common.errors import RdpaError

MODEL, PUBLISHED = "model", "published"  # what a user can ask for
# On the published basis, a run that needs a solve is one of these.
ANCHORED, NEEDS_OFFERS = "anchored", "needs_offers"


def read_basis(basis: str | None) -> str | None:
    """Checks the basis that a user asked for. None leaves the choice to the files."""
    if basis is None:
        return None
    if (chosen := str(basis).strip().lower()) not in (MODEL, PUBLISHED):
        raise RdpaError(f"'{basis}' is not a basis.", f"Give {MODEL} or {PUBLISHED}.")
    return chosen
