# Which gate of a full adder is broken? A gate is one group: it costs once, however many tests it fails.
param tests = [  # a, b, carry in; then the sum and the carry that were seen
    (true, false, false, true, false), (true, true, false, true, true),
    (false, true, true, false, true), (true, true, true, false, true),
]

let runs = range(len(tests))
let a(t) = tests[t][0]
let b(t) = tests[t][1]
let c(t) = tests[t][2]

var half[runs]: bool
var both[runs]: bool
var passed[runs]: bool

soft first_xor: all(half[t] <-> a(t) xor b(t) for t in runs)
soft first_and: all(both[t] <-> a(t) and b(t) for t in runs)
soft second_xor weight 2: all(tests[t][3] <-> half[t] xor c(t) for t in runs)
soft second_and: all(passed[t] <-> half[t] and c(t) for t in runs)
soft carry_or: all(tests[t][4] <-> both[t] or passed[t] for t in runs)
