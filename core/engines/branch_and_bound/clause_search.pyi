from ...formula.clauses import Clauses

class ClauseSearch:
    conflicts: int
    nodes: int
    usual_depth: float  # of its conflicts of late
    def __init__(
        self,
        clauses: Clauses,
        variables: int,
        rows: list[tuple[list[tuple[int, int]], int]],
        costs: list[tuple[int, int]],
        looks_ahead: bool,
    ) -> None:
        """A row is its terms and its bound. Terms and costs are (number, literal), largest first."""

    def add_clauses(self, clauses: Clauses) -> None: ...
    def limit_cost(self, most: int) -> None: ...
    def prefer(self, assignment: bytes) -> None: ...
    def model(self) -> bytes: ...
    @property
    def work(self) -> int: ...
    def run(self, work: int) -> bool | None:
        """True at a model within the limit, False if there is none, None when the work is done."""
