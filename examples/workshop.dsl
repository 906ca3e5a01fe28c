# Plan a day in a workshop with three workers. The kiln must fire for two hours in a row, then rest.
param hours = 8
param tasks = [
    {"id": "cut", "hours": 2, "workers": 2, "due": 2}, {"id": "turn", "hours": 3, "workers": 2, "due": 4},
    {"id": "glaze", "hours": 2, "workers": 1, "due": 5}, {"id": "pack", "hours": 2, "workers": 3, "due": 6},
]

var start[[t.id for t in tasks]]: 0..hours - 2
var kiln[range(hours)]: ["off", "on"]

hard crew: cumulative([start[t.id] for t in tasks], [t.hours for t in tasks], [t.workers for t in tasks], 3)
hard firing: regular(kiln, [(0, "off", 0), (0, "on", 1), (1, "on", 2), (2, "off", 2)], 0, [2])
hard fired_after_glazing: kiln[start["glaze"] + 2] == "on" and kiln[start["glaze"] + 1] == "off"

minimize late[t in tasks]: max(0, start[t.id] + t.hours - t.due)
