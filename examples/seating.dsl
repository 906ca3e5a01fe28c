# Seat parties at a dinner. Keeping rivals apart comes before every other wish.
# Run it with --data parties=seating.csv.
param parties      # {"id", "size", "side"}
param tables = 3
param seats = 6
param rivals = [("cousins", "neighbours"), ("choir", "colleagues"), ("cousins", "colleagues"), ("choir", "neighbours")]

let ids = [p.id for p in parties]

var table[ids]: 1..tables

hard room[t in 1..tables]: sum(p.size * (table[p.id] == t) for p in parties) <= seats

soft apart[(a, b) in rivals] priority 1: table[a] != table[b]
soft together[side in ["bride", "groom"]] weight 3: all_equal(table[p.id] for p in parties if p.side == side)
soft near_the_front weight 0.5: table["grandparents"] == 1

show taken = [sum(p.size * (table[p.id] == t) for p in parties) for t in 1..tables]
