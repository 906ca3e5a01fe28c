"""The way to a Dask cluster, for studies and for the portfolio."""

from __future__ import annotations

from typing import Any

from .errors import Error
from .parameters import Parameters


def connected(address: str) -> Any:
    """A Dask client."""
    try:
        import distributed
    except ImportError:
        raise Error('--scheduler needs Dask: install gmaxsat with the extra "cluster"') from None
    library: Any = distributed
    try:
        return library.Client(address, timeout=Parameters.scheduler_seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Error(f"cannot reach the scheduler {address}: {error}") from None
