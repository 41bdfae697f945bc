"""Fit each bundled fish's growth to its von Bertalanffy curve, and write the values into its file.

Bream keeps its published growth terms, so its losses are fitted. The others get their own scale
and exponent of growth. Run from the project's root: python tools/derive_fish_growth.py
"""

import re
import tempfile
import tomllib
from pathlib import Path

import numpy as np

import shallows

BREAM = {"respiration": [0.004, 0.03], "spawning.weight_loss": [0.02, 0.25]}
OTHERS = {"growth_scale": [0.1, 80], "growth_exponent": [0.0, 0.75]}


def derive(species, folder):
    years, ages = species["max_age"] + 1, np.arange(species["max_age"])
    lengths = species["asymptotic_length"] * (1 - np.exp(-species["growth_coefficient"] * (ages + 1)))
    rows = [f"{years},{age},{length},0" for age, length in zip(ages, lengths, strict=True)]
    (table := folder / "curve.csv").write_text("\n".join(["year,age,length,starved", *rows]))
    ranges = BREAM if species["common_name"] == "bream" else OTHERS
    observed = [
        {"output": "fish.one.length_at_age", "file": table, "column": "length"},
        {"output": "fish.one.lost.starvation", "file": table, "column": "starved", "weight": 100},
    ]
    fish = {"species": species["name"], "super_individuals": 1}
    if ranges is BREAM:  # a stricter limit than its own keeps the fitted losses well clear of starving
        fish["starvation"] = {"condition": 0.8}
    parameters = {f"fish.one.{key}": ends for key, ends in ranges.items()}
    scenario = {
        "years": years,
        "fish": {"one": fish},
        "calibrate": {"parameters": parameters, "observations": observed},
    }
    best = shallows.summary(shallows.calibrate(shallows.load(scenario), samples=1000))["best"]
    return {path.removeprefix("fish.one."): value for path, value in best.items()}


def main():
    for path in sorted(Path("src/shallows/examples/species/fish").glob("*.toml")):
        text = path.read_text()
        with tempfile.TemporaryDirectory() as folder:
            values = derive(tomllib.loads(text), Path(folder))
        for key, value in values.items():
            text = re.sub(rf"(?m)^{re.escape(key)} = \S+", f"{key} = {value:.3g}", text)
        path.write_text(text)
        print(path.stem, values)


if __name__ == "__main__":
    main()
