#!/usr/bin/env python3
"""Remakes the parts of docs/landforms.md that follow from the code. Run it from the project's root.

docs/landforms.py tables      the keys and their defaults, from conf/recipe.schema.json
docs/landforms.py pictures    each landform where build/reliefd finds it, and the small worlds
"""

import json
import math
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path("docs/landforms.md")
RELIEFD = "build/reliefd"
WORLD_METRES = 40075016.685578488
WIDTH, HEIGHT = 360, 240

# A landform is about two tiles across at its zoom, and a picture shows most of that.
TILES_ACROSS = 1.5

# Where the cover could hide the shape, a picture is taken in a climate that shows it.
CLIMATES = {
    "alpine": "ET",
    "glacial": "Dfc",
    "fjord": "D",
    "hills": "BS",
    "folds": "BS",
    "canyon": "BWk",
    "volcano": "BS",
    "floodplain": "BS",
    "beach": "A",
}

# These mean something else for each landform that has them.
OWN_KEYS = ("height", "size")


def landform_keys():
    """Gives each landform's keys, as the schema has them."""
    schema = json.loads(Path("conf/recipe.schema.json").read_text())
    landforms = schema["definitions"]["landscape"]["properties"]["landforms"]["properties"]
    return {name: rule["properties"] for name, rule in landforms.items()}


def table(header, rows):
    lines = ["| " + " | ".join(cells) + " |\n" for cells in [header, *rows]]
    return lines[0] + "|---" * len(header) + "|\n" + "".join(lines[1:])


def number(value):
    return f"{value:,g}"


def limits(rule):
    return f"{number(rule['minimum'])} to {number(rule['maximum'])}"


def meaning(rule):
    return rule["description"][0].lower() + rule["description"][1:].rstrip(".")


def tables():
    """Gives each table by the first cells of its header, which find it in the page."""
    landforms = landform_keys()
    shared = {key: rule for keys in landforms.values() for key, rule in keys.items() if key not in OWN_KEYS}
    shaped = {name: keys for name, keys in landforms.items() if shared.keys() <= keys.keys()}
    return {
        "| key | range |": table(
            ["key", "range", "meaning"], [[f"`{key}`", limits(rule), meaning(rule)] for key, rule in shared.items()]
        ),
        "| default |": table(
            ["default", *shaped],
            [[f"`{key}`", *(number(keys[key]["default"]) for keys in shaped.values())] for key in shared],
        ),
        "| landform | key |": table(
            ["landform", "key", "default", "range", "meaning"],
            [
                [f"`{name}`", f"`{key}`", number(rule["default"]), limits(rule), meaning(rule)]
                for name, keys in landforms.items()
                for key, rule in keys.items()
                if key in OWN_KEYS
            ],
        ),
    }


def with_current_tables(page):
    for start, text in tables().items():
        page, count = re.subn(rf"^{re.escape(start)}.*\n(?:\|.*\n)*", lambda _: text, page, flags=re.M)
        if count != 1:
            sys.exit(f"{PAGE} must have one table that starts with {start}")
    return page


def reliefd(*arguments):
    return subprocess.run([RELIEFD, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout


def take_picture(world, name, longitude, latitude, metres_across, height):
    path = Path(f"docs/images/{name}.webp")
    reliefd(
        *("export", world, "-o", path, "--force", "--layer", "relief"),
        *(f"--center={longitude},{latitude}", "--spacing", metres_across / WIDTH, "--width", WIDTH, "--height", height),
    )
    Path(f"{path}.json").unlink()  # the export's sidecar


def best_place(landform):
    wanted = ["--climate", CLIMATES[landform]] if landform in CLIMATES else []
    for flags in (wanted, []):
        features = json.loads(reliefd("find", "planet", "--landform", landform, "--count", 12, *flags))["features"]
        if features:
            return features[0]
    sys.exit(f"the planet has no {landform}")


def take_pictures():
    for landform in landform_keys():
        place = best_place(landform)
        longitude, latitude = place["geometry"]["coordinates"]
        tile = WORLD_METRES * math.cos(math.radians(latitude)) / 2 ** place["properties"]["zoom"]
        take_picture("planet", f"landform-{landform}", longitude, latitude, TILES_ACROSS * tile, HEIGHT)
    take_picture("valley", "world-valley", 0, 0, 13000, WIDTH)
    take_picture("isle", "world-isle", 0, 0, 10000, WIDTH)


if __name__ == "__main__":
    if sys.argv[1:] == ["tables"]:
        PAGE.write_text(with_current_tables(PAGE.read_text()))
    elif sys.argv[1:] == ["pictures"]:
        take_pictures()
    else:
        sys.exit(__doc__)
