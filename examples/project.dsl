# Finish a project early, when its tasks share a few people and machines.
param capacities = [3, 2]
param tasks = [
    {"length": 3, "needs": [2, 0], "before": [2, 3]},
    {"length": 4, "needs": [2, 1], "before": [4]},
    {"length": 2, "needs": [1, 2], "before": [5]},
    {"length": 5, "needs": [1, 1], "before": [5]},
    {"length": 3, "needs": [3, 0], "before": []},
    {"length": 2, "needs": [1, 1], "before": []}
]

let ids = range(len(tasks))
let lengths = [task.length for task in tasks]

var start[ids]: 0..sum(lengths)

hard in_order[i in ids, j in tasks[i].before]: start[i] + lengths[i] <= start[j]
hard enough[r in range(len(capacities))]:
    cumulative(start, lengths, [task.needs[r] for task in tasks], capacities[r])

minimize finish: max(start[i] + lengths[i] for i in ids)
