"""Random instances of the group MaxSAT paper's families."""

from .modelers.instances.generators import crafted, family, maxcsp, maxcsp_on, qcp, wbo

__all__ = ["crafted", "family", "maxcsp", "maxcsp_on", "qcp", "wbo"]
