"""`gmaxsat generate FAMILY PARAMETERS`"""

from __future__ import annotations

import os
from argparse import Namespace

from ..api.calls import write
from ..core.runtime.errors import Error
from ..modelers.data import files
from ..modelers.formats import WRITERS
from ..modelers.instances.families import FAMILIES, sweep
from .arguments import Parser, settings


def add_arguments(parser: Parser) -> None:
    parser.usage = f"{parser.prog} FAMILY PARAMETERS [OPTIONS]"
    parser.epilog = "families:\n" + "\n".join(
        f"  {name:13}{family.usage}" for name, family in FAMILIES.items()
    )
    parser.epilog += "\n\nA parameter such as 65,70,75 sweeps over its values."
    parser.add_argument("family", metavar="FAMILY")
    parser.add_argument("parameters", nargs="*", metavar="PARAMETERS")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the first seed")
    parser.add_argument(
        "--count", type=int, default=1, metavar="N", help="seeds for each combination of parameters"
    )
    parser.add_argument("-o", "--output", metavar="PATH", help="a file for one instance, else a folder")
    parser.add_argument("--to", metavar="FORMAT", help="another format than the family's own")
    parser.add_encoding()
    parser.add_switches()


def run(options: Namespace) -> int:
    if options.count < 1:
        raise Error("--count must be 1 or more")
    instances = sweep(options.family, options.parameters, range(options.seed, options.seed + options.count))
    output = options.output or (files.STANDARD_STREAM if len(instances) == 1 else ".")
    is_file = output == files.STANDARD_STREAM or (
        files.suffix(output) in WRITERS and not os.path.isdir(output)
    )
    if is_file and len(instances) > 1:
        raise Error(f"{len(instances)} instances need a folder, not one file", output)
    for instance in instances:
        problem = instance.make()
        format = options.to or (files.suffix(output) if is_file and output != "-" else problem.format)
        path = output if is_file else os.path.join(output, f"{instance.name}.{format.removeprefix('old-')}")
        if not is_file:
            files.make_folder(output)
        write(problem, path, format=format, encoding=options.encoding, set=settings(options))
        if not is_file:
            print(path)
    return 0
