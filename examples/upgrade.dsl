# Upgrade the editor. First remove nothing, then change little. Version 0 is "not installed".
param installed = {"editor": 1, "toolkit": 1, "spell": 1, "viewer": 1, "fonts": 0}
param newest = {"editor": 2, "toolkit": 3, "spell": 2, "viewer": 2, "fonts": 1}
param needs = [  # a package at a version needs another, from one version to another
    ("editor", 1, "toolkit", 1, 1), ("editor", 2, "toolkit", 2, 3), ("editor", 2, "fonts", 1, 1),
    ("spell", 1, "toolkit", 1, 1), ("spell", 2, "toolkit", 3, 3),
    ("viewer", 1, "toolkit", 1, 2), ("viewer", 2, "toolkit", 2, 3),
]

var version[p in installed]: 0..newest[p]

hard request: version["editor"] == 2
hard depends[(p, v, q, low, high) in needs]: version[p] == v -> low <= version[q] <= high

soft stays[p in installed if installed[p] > 0] priority 1: version[p] > 0
soft unchanged[p in installed]: version[p] == installed[p]
