"""From groups and rows to the plain clauses that SAT solvers and other programs take."""
