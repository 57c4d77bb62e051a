"""Holds the docs to conf/recipe.schema.json, and so to the key tables that it is made from."""

import json
import math
import re
import subprocess
import unittest
from pathlib import Path

SCHEMA = json.loads(Path("conf/recipe.schema.json").read_text())
NODE_NAMES = SCHEMA["definitions"]["node"]["properties"]["type"]["enum"]
PAGES = {page: re.sub(r"```.*?```", "", page.read_text(), flags=re.S) for page in Path("docs").glob("*.md")}

# A node whose section points to another's table.
SAME_KEYS = {"perlin_product": "perlin"}

# Objects whose keys have no rows of their own: those of landforms and of an item's cover.
WITHOUT_ROWS = {"landforms", "cover"}


def sections_about(name):
    """The text under each heading that names a node, up to the next heading as high."""
    for text in PAGES.values():
        headings = list(re.finditer(r"^(#+) (.*)", text, re.M))
        for index, heading in enumerate(headings):
            if name in re.findall(r"\w+", heading[2]):
                ends = [h.start() for h in headings[index + 1 :] if len(h[1]) <= len(heading[1])]
                yield text[heading.end() : ends[0] if ends else None]


def rows_in(text):
    """Yields the keys that each table row names, and its cells by the names of their columns."""
    for table in re.findall(r"(?:^\|.*\n?)+", text, re.M):
        header, _, *rows = [[c.strip() for c in line.split("|")[1:-1]] for line in table.splitlines()]
        for cells in rows if header[0].startswith("key") else []:
            yield re.findall(r"`([^`]+)`", cells[0]), dict(zip(header, cells))


def numbers_in(cell):
    """Reads 1,000, 10^-6, 40 km and both ends of a ± as the docs write them."""
    found = []
    for sign, digits, power, unit in re.findall(r"([-±]?)(\d+(?:,\d{3})*(?:\.\d+)?)(?:\^(-?\d+))?( km)?", cell):
        value = float(digits.replace(",", "")) ** int(power or 1) * (1000 if unit else 1)
        found += {"": [value], "-": [-value], "±": [-value, value]}[sign]
    return found


def states(cell, value):
    if isinstance(value, list):
        return all(states(cell, entry) for entry in value)
    if isinstance(value, (str, bool)):
        return json.dumps(value).strip('"') in cell
    return any(math.isclose(number, value, rel_tol=1e-3) for number in numbers_in(cell))


def agrees(cells, rule):
    """Whether a row has the key's default, and its range or its choices."""
    limits = [rule[end] for end in ("minimum", "maximum") if end in rule]
    is_said_in_words = len(numbers_in(cells.get("range", ""))) < len(limits)
    default = rule.get("default", [])
    if isinstance(default, list):  # a span that is open at an end says so in words
        default = [end for end in default if end not in limits]
    return (
        ("default" not in cells or states(cells["default"], default))
        and (is_said_in_words or states(cells.get("range", ""), limits))
        and ("range" not in cells or states(cells["range"], rule.get("enum", [])))
    )


def keys_of(schema):
    """Yields the name and the rule of each key, and of those in its objects."""
    for name, rule in schema.get("properties", {}).items():
        if name not in ("type", "salt"):
            yield name, rule
            if name not in WITHOUT_ROWS:
                yield from keys_of(rule["items"] if isinstance(rule.get("items"), dict) else rule)


class Docs(unittest.TestCase):
    def expect_documented(self, keys, text):
        rows = list(rows_in(text))
        for name, rule in keys:
            with self.subTest(key=name):
                own = [cells for names, cells in rows if name in names]
                if own:
                    self.assertTrue(any(agrees(cells, rule) for cells in own), f"{own} is not {rule}")
                else:
                    self.assertNotIn("default", rule, "a key with a default needs a row in a table")
                    self.assertIn(f"`{name}`", text)

    def test_each_key_of_each_node_is_documented(self):
        for name in NODE_NAMES:
            with self.subTest(node=name):
                text = "\n".join([*sections_about(name), *sections_about(SAME_KEYS.get(name))])
                self.assertTrue(text, "no page has a heading for it")
                self.expect_documented(keys_of(SCHEMA["definitions"][name]), text)

    def test_each_key_of_a_recipe_is_documented(self):
        pages = ("recipes", "items", "climate")
        self.expect_documented(keys_of(SCHEMA), "\n".join(PAGES[Path(f"docs/{name}.md")] for name in pages))

    def test_the_tables_of_nodes_have_no_other_keys(self):
        known = {key for name in NODE_NAMES for key, _ in keys_of(SCHEMA["definitions"][name])}
        for names, _ in rows_in(PAGES[Path("docs/nodes.md")] + PAGES[Path("docs/erosion.md")]):
            self.assertLessEqual(set(names), known)

    def test_the_channels_are_those_of_the_table(self):
        names = re.findall(r'= {"(\w+)"', Path("src/terrain/channels.c").read_text())
        table = PAGES[Path("docs/terrain.md")].split("## Channels")[1].split("###")[0]
        self.assertEqual(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (.*?) \|", table, re.M))), names)

    def test_the_example_of_a_node_compiles(self):
        source = re.search(r"```c\n(.*?)```", Path("docs/architecture.md").read_text(), re.S)[1]
        flags = ["-std=c11", "-D_GNU_SOURCE", "-Isrc", "-Wall", "-Wextra", "-Werror", "-fsyntax-only"]
        subprocess.run(["cc", *flags, "-xc", "-"], input=source, text=True, check=True)
