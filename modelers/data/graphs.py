"""Graph files, as networkx graphs."""

from __future__ import annotations

import re
from typing import Any

from ...core.errors import Error
from ...core.switches import Switches


def read_col(text: str, switches: Switches) -> Any:
    """DIMACS colouring: `p edge NODES EDGES`, then `e A B`, with nodes from 1."""
    import networkx

    graph: Any = networkx.Graph()
    has_header = False
    for line, words in enumerate(map(str.split, text.lower().split("\n")), 1):
        if not words or words[0].startswith("c") or words[0] == "n":
            continue
        numbers = [int(word) for word in words if re.fullmatch("[0-9]{1,18}", word)]
        if words[0] == "p" and len(words) == 4 and len(numbers) == 2 and not has_header:
            if numbers[0] > switches.max_ground_size // 10:
                raise Error(
                    f"ten times the nodes of this graph is {switches.refusal('max_ground_size')}", None, line
                )
            graph.add_nodes_from(range(1, numbers[0] + 1))
            has_header = True
        elif words[0] != "e" or len(words) < 3 or len(numbers) != len(words) - 1:
            raise Error("expected 'e A B', after one line 'p edge NODES EDGES'", None, line)
        elif has_header and not all(node in graph for node in numbers[:2]):
            raise Error(f"the nodes are 1 to {len(graph)}", None, line)
        else:
            graph.add_edge(*numbers[:2])
    return graph


def read_edge_list(text: str, switches: Switches) -> Any:
    """Two nodes on each line, or one that has no edge."""
    import networkx

    graph: Any = networkx.Graph()
    for line in text.split("\n"):
        nodes = re.findall(r"[^\s,;]+", re.split("[#%]", line)[0])[:2]
        graph.add_nodes_from(nodes)
        graph.add_edges_from([nodes] if len(nodes) == 2 else [])
    return _with_numbers(graph)


def read_graphml(text: str, switches: Switches) -> Any:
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
