# A week on a ward. gmaxsat ward.dsl --data ward.xlsx
param staff         # name, most shifts
param demand        # day, early, late
param wishes        # who, day, avoid, weight
param away = []     # who, day

let nurses = [s.name for s in staff]
let days = [row.day for row in demand]

var duty[nurses, days]: ["off", "early", "late"]

hard cover[row in demand, shift in ["early", "late"]]:
    count(duty[n, row.day] == shift for n in nurses) == row[shift]
hard contract[s in staff]: count(duty[s.name, d] != "off" for d in days) <= s.most_shifts
hard rest[n in nurses, d in days if d + 1 in days]: duty[n, d] == "late" -> duty[n, d + 1] != "early"
hard absent[a in away]: duty[a.who, a.day] == "off"

soft avoids[w in wishes] weight w.weight: duty[w.who, w.day] != w.avoid
soft whole_weekend[n in nurses, d in days if weekday(d) == 5] weight 2:
    (duty[n, d] == "off") == (duty[n, d + 1] == "off")
