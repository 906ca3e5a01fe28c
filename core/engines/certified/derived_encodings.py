"""The straight and the double-weight encoding, each derived from the statement's ⊤."""

from __future__ import annotations

from itertools import combinations

from ...oracles.stated_oracle import StatedOracle
from ...proof.proof import Proof
from ...search import Search
from .accounts import Accounts


def encoded_costs(search: Search, oracle: StatedOracle, proof: Proof, accounts: Accounts) -> dict[int, int]:
    """Loads the groups. The accounts get the steps by which a bound on these costs is one on the statement's."""
    statement, encoding = oracle.statement, search.options.encoding
    costs, kept = dict(statement.costs), len(statement.groups)
    # A limit on the cost needs the variable of each broken group to be true.
    oracle.load_groups(statement.groups if encoding != "double" or statement.limits_cost else ())
    for relaxer, members in statement.groups.items() if encoding in ("straight", "double") else ():
        clauses = [
            list(own) for own in dict.fromkeys(map(frozenset, members)) if not any(-x in own for x in own)
        ]
        if encoding == "double":
            for clause in clauses:
                costs[broken := _broken(oracle, proof, [*clause, relaxer])] = 2 * costs[relaxer]
                accounts.parts.append((proof.clause([-broken]), costs[broken]))
        elif all(clauses) and 0 < len(clauses) <= search.parameters.most_proved_straight:
            own = [_broken(oracle, proof, clause) for clause in clauses]
            if _exclude_each_other(oracle, own, search.parameters.oup_conflicts_per_group):
                accounts.parts.append((proof.at_most_one([*own, -relaxer]), weight := costs.pop(relaxer)))
                costs |= dict.fromkeys(own, weight)
                kept -= 1
    search.encoding = (
        "top" if encoding == "auto" else "mixed" if encoding == "straight" and kept else encoding
    )
    if search.encoding == "mixed":
        search.note(
            f"proof: {kept} groups stay in ⊤, since their OUP does not follow quickly from the hard rules"
        )
    return costs


def _broken(oracle: StatedOracle, proof: Proof, clause: list[int]) -> int:
    """A new variable that is true just when the clause is false."""
    proof.define(broken := oracle.new_variable(), [1] * len(clause), [-x for x in clause], len(clause))
    oracle.add_clause([*clause, broken])
    for literal in clause:
        oracle.add_clause([-broken, -literal])
    return broken


def _exclude_each_other(oracle: StatedOracle, literals: list[int], conflicts: int) -> bool:
    """This is the one unsat property, for all solutions. Each pair that the kernel refutes is a step of the proof."""
    for pair in combinations(literals, 2):
        if oracle.solve(pair, conflicts) is not False:
            return False
        oracle.add_clause([-literal for literal in oracle.core()])
        oracle.core_steps.clear()  # The kernel now has that clause, so it must not be forgotten.
    return True
