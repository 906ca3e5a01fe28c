"""Graph files, as networkx graphs."""

from __future__ import annotations

import re
from itertools import islice
from typing import Any

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .headers import cut_short
from .plain import Warn

_HEADERS = (["source", "target"], ["from", "to"], ["src", "dst"])


def read_col(text: str, switches: Switches, warn: Warn) -> Any:
    """DIMACS colouring: `p edge NODES EDGES`, then `e A B`, with nodes from 1."""
    import networkx

    graph: Any = networkx.Graph()
    has_header, counted, found = False, 0, 0
    for line, words in enumerate(map(str.split, text.lower().split("\n")), 1):
        checkpoint()
        if not words or words[0].startswith("c") or words[0] == "n":
            continue
        numbers = [int(word) for word in words if re.fullmatch("[0-9]{1,18}", word)]
        if words[0] == "p" and len(words) == 4 and len(numbers) == 2 and not has_header:
            if numbers[0] > switches.max_ground_size // 10:
                raise Error(
                    f"ten times the nodes of this graph is {switches.refusal('max_ground_size')}", None, line
                )
            graph.add_nodes_from(range(1, numbers[0] + 1))
            has_header, counted = True, numbers[1]
        elif words[0] != "e" or len(words) < 3 or len(numbers) != len(words) - 1:
            raise Error("expected 'e A B', after one line 'p edge NODES EDGES'", None, line)
        elif has_header and not all(node in graph for node in numbers[:2]):
            raise Error(f"the nodes are 1 to {len(graph)}", None, line)
        else:
            graph.add_edge(*numbers[:2])
            found += 1
    for warning in cut_short(counted, found, "edges") if counted != 2 * found else ():  # some count both ways
        warn(warning)
    return graph


def read_edge_list(text: str, switches: Switches, warn: Warn) -> Any:
    """Two nodes on each line, or one that has no edge."""
    import networkx

    graph: Any = networkx.Graph()
    for line in text.split("\n"):
        checkpoint()
        nodes = re.findall(r"[^\s,;]+", re.split("[#%]", line)[0])[:2]
        graph.add_nodes_from(nodes)
        graph.add_edges_from([nodes] if len(nodes) == 2 else [])
    first = list(islice(graph, 2))
    if [name.lower() for name in first] in _HEADERS and list(graph.edges(first)) == [tuple(first)]:
        warn(f"'{first[0]}' and '{first[1]}' are read as two nodes; if they are a header, start it with '#'")
    return _with_numbers(graph)


def read_graphml(text: str, switches: Switches, warn: Warn) -> Any:
    import networkx

    if "<!ENTITY" in text:
        raise Error("XML entities are not read", None, text.count("\n", 0, text.find("<!ENTITY")) + 1)
    try:
        return _with_numbers(networkx.parse_graphml(re.sub(r"^\s*<\?xml[^>]*>", "", text)))
    except Exception as error:  # networkx lets through whatever its XML parser and its conversions raise
        raise Error(f"this is not GraphML: {error}", None, getattr(error, "position", [None])[0]) from None


def _with_numbers(graph: Any) -> Any:
    import networkx

    if all(re.fullmatch("0|-?[1-9][0-9]{0,17}", str(node)) for node in graph):
        return networkx.relabel_nodes(graph, int)
    return graph
