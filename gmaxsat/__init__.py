"""A modelling language and solver for group MaxSAT. The names in `__all__` are the public ones."""

from importlib import import_module as _import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import functions, generate
    from .api import read, solve, write
    from .core.errors import Error
    from .core.formula import GroupFormula
    from .modelling.model import Model
    from .python_constraint import ConstraintSolver, Soft
    from .result import Result
    from .solver import Solver

__version__ = "0.1.0"
__all__ = [
    "ConstraintSolver",
    "Error",
    "GroupFormula",
    "Model",
    "Result",
    "Soft",
    "Solver",
    "functions",
    "generate",
    "read",
    "solve",
    "write",
]

_HOMES = {
    "ConstraintSolver": "python_constraint",
    "Error": "core.errors",
    "GroupFormula": "core.formula",
    "Model": "modelling.model",
    "Result": "result",
    "Soft": "python_constraint",
    "Solver": "solver",
    "read": "api",
    "solve": "api",
    "write": "api",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each name is imported when it is first used, which keeps the command quick to start."""
        if name in _HOMES:
            return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
        if name in __all__:
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module 'gmaxsat' has no attribute '{name}'")
