import random

import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import gmaxsat
from gmaxsat import GroupFormula
from gmaxsat.core.encoding.encodings import relaxed
from gmaxsat.core.engines.core_guided import oup_ladder as oup
from gmaxsat.core.engines.core_guided.encoding_choice import encode
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.switches import Switches
from tests.brute_force import assignments, cost_of, holds, optimum, random_formula
from tests.support import parsed


def rc2_optimum(wcnf):
    with RC2(wcnf) as solver:
        return None if solver.compute() is None else solver.cost


def breaks_twice(formula, assignment):
    falsified = {
        (group, frozenset(clause))
        for clause, group in zip(formula.soft, formula.owners)
        if not any(holds(assignment, x) for x in clause)
    }
    return len(falsified) > len({group for group, _ in falsified})


def has_oup(formula):
    best = optimum(formula)
    optimal = (a for a in assignments(formula.variables) if best is not None and cost_of(formula, a) == best)
    return not any(breaks_twice(formula, assignment) for assignment in optimal)


def proposition_1():
    formula = GroupFormula()
    formula.add_group([[-1, -2], [-1, -3], [-2, -3]])
    for variable in (1, 2, 3):
        formula.add_group([[variable]])
    return formula


@pytest.mark.parametrize("encoding", ["auto", "straight", "top", "double"])
def test_rc2_finds_the_optimum_of_each_encoding(encoding, seeds):
    refused = 0
    for seed in seeds(200):
        formula = random_formula(random.Random(seed), 6)
        try:
            wcnf = formula.to_wcnf(encoding)
        except gmaxsat.Error:
            refused += 1
            continue
        found = rc2_optimum(wcnf)
        assert (None if found is None else found + min(formula.offset, 0)) == optimum(formula), seed
    assert (0 < refused < len(seeds(200)) / 2) if encoding == "straight" else not refused


def test_verdicts_and_witnesses_against_brute_force(seeds):
    reasons = set()
    for seed in seeds(500):
        formula = random_formula(random.Random(seed), 6, structure=False)
        verdict = oup.of_formula(formula, Switches(), exact=True)
        reasons.add(verdict.reason)
        assert verdict.oup == ("holds" if has_oup(formula) else "fails"), seed
        if verdict.oup == "fails":
            assert cost_of(formula, verdict.witness) == optimum(formula)
            assert breaks_twice(formula, verdict.witness)
    assert len(reasons) >= 6  # every rung of the ladder gave a verdict


def test_the_encodings_as_the_paper_defines_them():
    formula = GroupFormula()
    formula.add_hard([1, 2])
    formula.add_group([[-1], [-2]], weight=3)
    top, double = formula.to_wcnf("top"), formula.to_wcnf("double")
    assert (top.hard, top.soft, top.wght) == ([[1, 2], [-1, 3], [-2, 3]], [[-3]], [3])
    assert (double.hard, double.soft, double.wght) == ([[1, 2]], [[-1, 3], [-2, 3], [-3]], [6, 6, 3])


def test_proposition_1_the_straight_encoding_is_wrong_and_refused():
    formula = proposition_1()
    assert gmaxsat.solve(formula).cost == 1
    assert optimum(relaxed(formula, bytes(4))) == 2
    assert oup.of_formula(formula, Switches()).witness == bytes([0, 1, 1, 1])
    with pytest.raises(gmaxsat.Error, match="OUP"):
        gmaxsat.solve(formula, encoding="straight")


def test_proposition_1_on_generated_wbo():
    instances = gmaxsat.generate.family(gmaxsat.generate.wbo, 8, 20, 5, 3, seeds=range(3))
    assert {oup.of_formula(instance.formula, Switches(), True).oup for instance in instances} == {"fails"}


@pytest.mark.parametrize("encoding", ["direct", "log", "minimal-support", "support"])
def test_proposition_2_on_maxcsp(encoding):
    for seed in range(3):
        instance = gmaxsat.generate.maxcsp(6, 3, 100, 70, seed).configured(
            Switches({"csp_encoding": encoding})
        )
        verdict = oup.of_formula(instance.formula, Switches())
        assert verdict.oup == ("fails" if encoding == "support" else "holds")
        assert encoding == "support" or "literals and domains" in verdict.reason


def test_proposition_3_on_qcp():
    square = parsed("order 3\n0 -1 -1\n-1 1 2\n-1 2 1\n", "pls")
    for instance in (square, gmaxsat.generate.qcp(6, 70, seed=2)):
        minimum = instance.configured(Switches({"qcp_encoding": "minimum"}))
        assert oup.of_formula(minimum.formula, Switches(), True).oup == "fails"
    assert gmaxsat.solve(square).cost == 2


def test_proposition_4_on_crafted():
    for seed in range(3):
        verdict = oup.of_formula(gmaxsat.generate.crafted(10, 20, 8, seed).formula, Switches())
        assert verdict.oup == "holds"
        assert "falsifies two" in verdict.reason


def test_auto_chooses_group_by_group():
    formula = proposition_1()
    formula.add_group([[1, 2], [-1, 3]])
    assert encode(formula, Options("bnb")).encoding == "mixed"
    assert encode(formula, Options("bcd")).encoding == "top"


def test_pysat_formulas_come_in_exactly():
    wcnf = WCNF()
    wcnf.append([1, 2])
    wcnf.append([-1], weight=2**60 + 1)
    wcnf.append([-2], weight=2**60 + 2)
    assert gmaxsat.solve(wcnf).cost == 2**60 + 1


@pytest.mark.parametrize(
    "add", [lambda f: f.add_hard([0]), lambda f: f.add_group([1]), lambda f: f.add_group([[1]], 0.5)]
)
def test_a_formula_refuses_what_is_no_clause_or_weight(add):
    with pytest.raises(gmaxsat.Error):
        add(GroupFormula())
