# A school's week, with a timetable for each class and each teacher.
# gmaxsat school.dsl --data school.xlsx --report school.html -o timetables.xlsx
param lessons       # class, subject, teacher, hours, room
param teachers      # name, most a day
param rooms         # room, count
param away          # teacher, day

let days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"]
let periods = ["8:30", "9:25", "10:40", "11:35", "13:30", "14:25"]
let classes = unique(l.class for l in lessons)
let names = [t.name for t in teachers]

assert on_the_staff[l in lessons]: l.teacher in names
assert fits_the_week[k in classes]: sum(l.hours for l in lessons if l.class == k) <= len(days) * len(periods)

var meets[[(l.class, l.subject) for l in lessons], days, periods]: bool

let on(l, d, p) = meets[l.class, l.subject, d, p]
let taught(k, d, p) = any(on(l, d, p) for l in lessons if l.class == k)
let busy(t, d, p) = any(on(l, d, p) for l in lessons if l.teacher == t)

hard hours[l in lessons]: count(on(l, d, p) for d in days for p in periods) == l.hours
hard once_a_day[l in lessons, d in days]: count(on(l, d, p) for p in periods) <= ceil(l.hours / len(days))
hard one_class[k in classes, d in days, p in periods]: count(on(l, d, p) for l in lessons if l.class == k) <= 1
hard one_teacher[t in names, d in days, p in periods]: count(on(l, d, p) for l in lessons if l.teacher == t) <= 1
hard room[r in rooms, d in days, p in periods]: count(on(l, d, p) for l in lessons if l.room == r.room) <= r.count
hard load[t in teachers, d in days]:
    count(on(l, d, p) for l in lessons if l.teacher == t.name for p in periods) <= t.most_a_day
hard absent[a in away, p in periods]: not busy(a.teacher, a.day, p)

soft no_free_period[k in classes, d in days, p in periods[:5]] weight 10: taught(k, d, p)
soft maths_early[l in lessons if l.subject == "Maths", d in days] weight 2: not any(on(l, d, p) for p in periods[4:])
soft early_weekend[k in classes]: not taught(k, "Friday", periods[5])

show class[k in classes, p in periods, d in days] =
    [text for l in lessons if l.class == k and on(l, d, p) for text in [l.subject, l.teacher]]
show teacher[t in names, p in periods, d in days] =
    [text for l in lessons if l.teacher == t and on(l, d, p) for text in [l.subject, l.class]]
show workload = [{"teacher": t, "lessons": sum(l.hours for l in lessons if l.teacher == t),
                  "days": [d for d in days if any(busy(t, d, p) for p in periods)]} for t in names]
