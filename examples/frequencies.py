"""Assign radio channels on a networkx graph, then ask what-if questions of one solver."""

import networkx

import gmaxsat
from gmaxsat import functions as f

masts = networkx.wheel_graph(6)

model = gmaxsat.Model()
channel = model.array("channel", masts.nodes, domain=range(1, 6))
for a, b in masts.edges:
    model.hard(channel[a] != channel[b], name=f"differ[{a},{b}]")
    model.soft(abs(channel[a] - channel[b]) >= 2, weight=2, name=f"quiet[{a},{b}]")
model.minimize(f.distinct(channel), name="licences")

solver = gmaxsat.Solver(model)
print("cost", solver.solve().cost)
print("with the hub on channel 3:", solver.solve(assume=[channel[0] == 3]).cost)

model.set_weight("licences", 10)
print("with dear licences:", solver.solve().cost)
