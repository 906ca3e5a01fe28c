from array import array

from ...formula.invariants import Invariants
from ...formula.routes import Routes
from .moves import Move
from .shops import Machine, Task

NAMES: list[str]

class Annealer:
    """Costs leave out the offset. Values are machine words, one for each variable."""

    cost: int
    broken_count: int
    best_cost: int
    work: int
    tried: int
    climbs: int  # moves that were accepted though they made things worse,
    climbed: float  # and by how much in all
    focus: float  # the share of moves that start from a broken rule, for each that is broken
    stops_ruined: int  # This and the next two are as in the parameters.
    longest_string: int
    near_stops: int
    thrift: float  # what a unit of a machine's time counts for, where the cost is a makespan
    tenure: int
    most_gain: float  # a move that breaks rules by more than this is refused without a look at its cost

    def __init__(self, source: Invariants, moves: list[Move], seed: int) -> None: ...
    def add_schedule(self, times: object, resources: object, others: list[int]) -> None: ...
    def add_routes(self, all_routes: list[Routes]) -> None: ...
    def start_routes(self) -> None:
        """Insert every stop that is worth it."""
    def usual_leg(self) -> float:
        """The mean price of a leg between two stops; 0 if they have none."""
    def add_shop(self, tasks: list[Task], machines: list[Machine], bottleneck_price: int) -> None: ...
    def add_graph(
        self,
        variables: list[int],
        rivals: list[list[int]],
        links: list[list[tuple[int, int, int]]],
        is_alone: bool,
    ) -> None: ...
    def add_round_robin(self, opponents: list[int], first_team: int) -> None: ...
    def usual_links(self) -> float:
        """What the tables on pairs now cost above their least, for each vertex; 0 if there are none."""
    def start_at(self, values: array[int], dispatches: bool = False) -> None:
        """What follows from routes, or from the orders in a shop, is worked out again."""
    def start_schedule(self) -> None:
        """Shift all times left."""
    def set_odds(self, odds: list[float]) -> None:
        """Of each kind of move."""
    def take_yields(self) -> list[tuple[float, float, float]]:
        """Of each kind, since the last call: its gain, work and tries."""
    def set_weights(self, hardness: float) -> None:
        """What it costs to break any rule by one step."""
    def fade_weights(self, factor: float, hardness: float) -> None: ...
    def run(self, work: int, temperature: float, growth: float, period: int, heeds_costs: bool) -> None:
        """Every `period` moves, the broken rules' weights grow. Unless it heeds costs, it stops at a solution."""
    def values_now(self) -> bytes: ...
    def improvement(self) -> bytes | None: ...
    def usual_price(self) -> int:
        """A third of what is being paid is at this price or a higher one."""
    def around_costs(self, count: int) -> list[int]:
        """Variables of a cost that is being paid, and others that share rules with those."""
