"""Print the table of docs/speed.md: python benchmarks/run.py [NAME...]"""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parent.parent / "tests"))  # the plain versions to compare with
    print("| what | measured |\n|---|---|")
    for module in (
        "lakes",
        "arithmetic",
        "analyses",
        "tipping",
        "communities",
        "water",
        "scaling",
        "waiting",
    ):
        for benchmark in importlib.import_module(module).BENCHMARKS:
            if benchmark.__name__ in (sys.argv[1:] or [benchmark.__name__]):
                for what, measured in benchmark():
                    print(f"| {what} | {measured} |", flush=True)
