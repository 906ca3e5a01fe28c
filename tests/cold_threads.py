"""Fresh processes, each of which solves from four threads while a fifth imports numpy and pandas.

usage: python -m tests.cold_threads COUNT
"""

import subprocess
import sys

PROGRAM = """
import random, sys, time
from concurrent.futures import ThreadPoolExecutor
import gmaxsat

rng = random.Random(int(sys.argv[1]))
MAKERS = {
    "auto": lambda: gmaxsat.generate.maxcsp(14, 5, 70, 60, seed=1),
    "oll": lambda: gmaxsat.generate.qcp(12, 45, seed=1),
}

def later(seconds, job, *arguments):
    time.sleep(seconds)
    return job(*arguments)

def solve(solver):
    if solver == "ilp":
        formula = gmaxsat.GroupFormula()
        for x in range(1, 701):
            formula.add_hard([x, x % 700 + 1])
            formula.add_group([[-x]], weight=1)
        return gmaxsat.solve(formula, solver=solver, time_limit=60)
    if solver == "model":
        model = gmaxsat.Model()
        x = model.array("x", range(400), domain=range(9))
        for at in range(399):
            model.soft(x[at] != x[at + 1])
        return gmaxsat.solve(model, jobs=2, time_limit=60)
    return gmaxsat.solve(MAKERS[solver](), solver=solver, jobs=2, time_limit=60)

def host():
    import numpy, pandas

with ThreadPoolExecutor(5) as pool:
    importing = pool.submit(later, rng.random() * 0.4, host)
    solvers = rng.choices(["ilp", "ilp", "auto", "oll", "model"], k=4)
    runs = [pool.submit(later, rng.random() * 0.3, solve, solver) for solver in solvers]
importing.result()
print(*((run.result().status, run.result().warnings) for run in runs))
"""


def fault(seed):
    run = subprocess.run([sys.executable, "-P", "-c", PROGRAM, str(seed)], capture_output=True, text=True)
    return None if run.stdout.count("('optimal', [])") == 4 and not run.stderr else run.stdout + run.stderr


if __name__ == "__main__":
    faults = {seed: found for seed in range(int(sys.argv[1])) if (found := fault(seed))}
    print(faults or "all proved")
    sys.exit(bool(faults))
