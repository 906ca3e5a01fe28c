# A day of deliveries in a city, on made-up data:
#   gmaxsat deliveries.dsl --data deliveries.json --time-limit 10 --report day.html
# A stop may be late or be left out, at a price. Some need a skill, and some parcels go from one stop to another.
param vans          # {"id", "capacity", "skills"}
param places        # {"x", "y", "load", "opens", "closes", "service", "skill", "worth"}; place 0 is the depot
param parcels       # (pick-up, drop); the load is positive at the first and negative at the second
param closing = 600 # minutes after the start, when all vans are back

let stops = 1..len(places) - 1
let fleet = [v.id for v in vans]
let minutes_between(a, b) = abs(places[a].x - places[b].x) + abs(places[a].y - places[b].y)
let way = [[minutes_between(a, b) for b in range(len(places))] for a in range(len(places))]

var route[fleet]: sequence(stops)

let visited(s) = any(s in route[v] for v in fleet)
let step(a, b) = places[a].service + way[a][b]
let opens(s) = places[s].opens
let begin = times(route, step, opens, 0)
let work(v) = sum(step(a, b) for (a, b) in legs(route[v], 0, 0))

hard carried[v in vans]: sum(max(places[s].load, 0) for s in route[v.id]) <= v.capacity
hard skilled[v in vans]: all(places[s].skill in v.skills for s in route[v.id])
hard back_in_time[s in stops]: begin[s] + step(s, 0) <= closing
hard both_or_neither[(p, d) in parcels]: visited(p) <-> visited(d)
hard picked_up_first[(p, d) in parcels]:
    visited(p) -> owner(route, p) == owner(route, d) and position(route, p) < position(route, d)

soft served[s in stops] weight places[s].worth: visited(s)
minimize late[s in stops] weight 2: max(0, begin[s] - places[s].closes)
minimize driving[v in fleet]: sum(way[a][b] for (a, b) in legs(route[v], 0, 0))
minimize unfairness: abs(max(work(v) for v in fleet) - min(work(v) for v in fleet))
