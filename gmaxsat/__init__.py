"""A modelling language and solver for group MaxSAT. The names in `__all__` are the public ones."""

from importlib import import_module as _import_module

from .version import __version__ as __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api.calls import check, diff, read, solve, solve_async, write
    from .api.public_formula import GroupFormula
    from .api.python_constraint import ConstraintSolver
    from .api.python_model import Model
    from .api.result import Result
    from .api.solver import Solver
    from .core.runtime.errors import Error
    from .modelers.instances.soft_constraints import Soft

__all__ = [
    "ConstraintSolver",
    "Error",
    "GroupFormula",
    "Model",
    "Result",
    "Soft",
    "Solver",
    "check",
    "diff",
    "functions",
    "generate",
    "read",
    "solve",
    "solve_async",
    "write",
]

_HOMES = {
    "ConstraintSolver": "api.python_constraint",
    "Error": "core.runtime.errors",
    "GroupFormula": "api.public_formula",
    "Model": "api.python_model",
    "Result": "api.result",
    "Soft": "modelers.instances.soft_constraints",
    "Solver": "api.solver",
    "check": "api.calls",
    "diff": "api.calls",
    "read": "api.calls",
    "solve": "api.calls",
    "solve_async": "api.calls",
    "write": "api.calls",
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
