# A delivery round through six stops, by street distance.
param stops = [(0, 0), (4, 1), (6, 5), (2, 6), (1, 3), (5, 3)]

let places = range(len(stops))
let distance = [[abs(p[0] - q[0]) + abs(p[1] - q[1]) for q in stops] for p in stops]

var next[places]: places

hard one_round: circuit(next)

soft perishables_first weight 5: next[0] == 2
minimize driving[i in places]: distance[i][next[i]]
