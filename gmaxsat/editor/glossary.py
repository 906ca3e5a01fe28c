"""What the editor says of the language's own words: how each is written, and what it means."""

from ..modelers.model.operations import SIGNATURES

FUNCTIONS = {
    "all": ("all(conditions)", "True if every one holds. As the body of a soft rule, it is one group."),
    "any": ("any(conditions)", "True if at least one holds."),
    "count": ("count(conditions)", "How many of them hold."),
    "sum": ("sum(numbers)", "Their total. A condition counts as 0 or 1."),
    "min": ("min(values), min(a, b, ...)", "The least."),
    "max": ("max(values), max(a, b, ...)", "The greatest."),
    "abs": ("abs(number)", "Its distance from 0."),
    "len": ("len(list)", "The number of its items."),
    "range": ("range(n), range(a, b), range(a, b, step)", "Whole numbers up to, but without, the end."),
    "unique": ("unique(list)", "The first of each value, in order."),
    "sorted": ("sorted(list)", "In rising order. Records go by their fields in turn."),
    "enumerate": ("enumerate(list)", "Pairs of a position, from 0, and an item."),
    "zip": ("zip(xs, ys)", "Tuples of their items, as far as the shortest goes."),
    "str": ("str(value)", "As text."),
    "get": ("get(record, key, default)", "The default stands for a key that is missing, or an empty cell."),
    "round": ("round(number), round(number, places)", "Halves go away from zero, as in a spreadsheet."),
    "floor": ("floor(number)", "Rounded down."),
    "ceil": ("ceil(number)", "Rounded up."),
    "sqrt": ("sqrt(number)", "Its square root, to twelve places."),
    "all_equal": ("all_equal(values)", "All are equal."),
    "date": ('date("2026-03-05")', "A date, which can be compared, subtracted, and have days added."),
    "weekday": ("weekday(date)", "0 for Monday, to 6."),
    "minutes": (
        "minutes(time), minutes(start, end)",
        "Since midnight, of a time such as `08:30`; of a duration; or from start to end.",
    ),
    "sequence": (
        "var route[vans]: sequence(stops)",
        "A list of different items. No item is in two of one array.",
    ),
    "legs": ("legs(r), legs(r, first, last)", "The pairs of neighbours in a sequence, to loop over."),
    "owner": ("owner(route, s)", "The index of the sequence that holds `s`; undefined if none does."),
    "position": (
        "position(route, s)",
        "The place of `s` in its sequence, from 0; undefined if it is in none.",
    ),
    "times": (
        "times(route, step, earliest, first)",
        "For each item: `max(earliest(s), t + step(before, s))`, where t is that of the item before it.",
    ),
    **{name: (f"{name}({', '.join(own.parameters)})", own.help) for name, own in SIGNATURES.items()},
}
KEYWORDS = {
    "param": ("param NAME = DEFAULT", "A constant. `--data` overrides the default, and `-D` overrides both."),
    "var": ("var NAME[LISTS]: DOMAIN", "A decision variable, or an array of them."),
    "let": ("let NAME = VALUE, let NAME(a, b) = VALUE", "A name, or a function, for any expression."),
    "hard": ("hard NAME[BINDERS]: CONDITION", "Must hold."),
    "soft": (
        "soft NAME[BINDERS] weight W priority P: CONDITION",
        "One group for each binding, which costs W once if the condition is false.",
    ),
    "minimize": (
        "minimize NAME[BINDERS] weight W priority P: NUMBER",
        "Adds W times the number to the cost.",
    ),
    "maximize": (
        "maximize NAME[BINDERS] weight W priority P: NUMBER",
        "Takes W times the number off the cost.",
    ),
    "show": (
        "show NAME[BINDERS] = VALUE",
        "Printed with the solution, as a grid if it has binders. Its filters may test variables.",
    ),
    "assert": (
        "assert NAME[BINDERS]: CONDITION",
        "A condition on the data. If it is false, the model is refused.",
    ),
    "include": ('include "rules.dsl"', "The statements of another file, in this folder or below it."),
    "weight": ("weight W", "What the rule costs; 1 if it is left out."),
    "priority": ("priority P", "Nothing at a lower level makes up for a higher one; 0 if it is left out."),
    "bool": ("bool", "The domain of `false` and `true`."),
}
