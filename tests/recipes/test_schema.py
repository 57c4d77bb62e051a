"""Holds conf/recipe.schema.json, read by an independent validator, to `reliefd check`."""

import copy
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from jsonschema import Draft7Validator

SCHEMA = json.loads(Path("conf/recipe.schema.json").read_text())
VALIDATOR = Draft7Validator(SCHEMA)

# Between them, these hold every kind of object.
NODES = [
    {"type": "constant", "value": 1},
    {"type": "perlin"},
    {"type": "perlin_product", "alpha": {}, "beta": {}},
    {"type": "quev", "centers": [{}], "scatter": {}},
    {"type": "islands", "size": 10, "scatter": {}},
    {"type": "islands", "size": 40075016.685578488, "blobs": [{}]},
    {"type": "grid", "file": "map.r16"},
    {"type": "continents"},
    {"type": "erosion", "input": 1, "size": 100000},
    *({"type": name, "inputs": [1]} for name in ("add", "multiply", "min", "max")),
    {"type": "blend", "inputs": [1, 2], "mask": 0},
    {"type": "clamp", "input": 1},
    {"type": "curve", "input": 1, "points": [[0, 0], [1, 1]]},
    {"type": "terrace", "input": 1},
    {"type": "warp", "input": 1, "x": 0, "y": 0},
]
SAMPLES = [{"format": 1, "height": node} for node in NODES] + [
    {"format": 1, "height": 1, "climate": {}, "items": [{"kind": "tree", "spacing": 9}]}
]
# Any other node is taken from the fuzzer's seed of its name.
SAMPLES += [
    json.loads(Path(f"tests/fuzz/seeds/recipe/{name}.json").read_text())
    for name in SCHEMA["definitions"]["node"]["properties"]["type"]["enum"]
    if name not in [node["type"] for node in NODES]
]


def parser_error(recipe):
    """What the parser says against a recipe, as text or a value; "" if it loads."""
    text = recipe if isinstance(recipe, str) else json.dumps(recipe)
    with tempfile.TemporaryDirectory() as folder:
        for name in re.findall(r'"file": *"([^"]+)"', text):
            if name.endswith(".png"):
                shutil.copy("docs/images/sketch.png", Path(folder, name))
            else:
                Path(folder, name).write_bytes(bytes(16 * 16 * (4 if name.endswith("32") else 2)))
        path = Path(folder, "recipe.json")
        path.write_text(text)
        result = subprocess.run(
            [os.environ["TEST_RELIEFD"], "check", path], capture_output=True, text=True, check=False
        )
    assert result.returncode in (0, 1), result
    return result.stderr + result.stdout if result.returncode else ""


def objects_in(value, schema, path=()):
    """Yields the path and the schema of each object in a value."""
    if isinstance(value, list) and isinstance(schema.get("items"), dict):
        for index, entry in enumerate(value):
            yield from objects_in(entry, schema["items"], (*path, index))
    elif isinstance(value, dict):
        if "$ref" in schema:
            schema = SCHEMA["definitions"][value["type"]]
        yield path, schema
        for key, entry in value.items():
            yield from objects_in(entry, schema["properties"][key], (*path, key))


def every_object():
    for recipe in SAMPLES:
        for path, schema in objects_in(recipe, SCHEMA):
            if path or "items" in recipe:
                yield recipe, path, schema


def changed(recipe, path, key, value=None):
    """A copy with one key set, or without it if the value is None."""
    target = recipe = copy.deepcopy(recipe)
    for step in path:
        target = target[step]
    target[key] = value
    if value is None:
        del target[key]
    return recipe


def names_allowed(error):
    return set(re.search(r"[Aa]llowed: (.*)", error)[1].split(", "))


class Recipes(unittest.TestCase):
    def expect_valid(self, text):
        self.assertEqual(parser_error(text), "")
        VALIDATOR.validate(json.loads(text))

    def expect_invalid(self, recipe):
        error = parser_error(recipe)
        self.assertTrue(error, f"the parser accepts {recipe}")
        self.assertFalse(VALIDATOR.is_valid(recipe), f"the schema accepts {recipe}")
        return error

    def test_the_schema_is_one(self):
        Draft7Validator.check_schema(SCHEMA)

    def test_each_default_number_is_within_its_range(self):
        def numbers_in(part):
            if isinstance(part, dict) and {"default", "minimum", "maximum"} <= part.keys():
                yield part
            if isinstance(part, (dict, list)):
                for entry in part.values() if isinstance(part, dict) else part:
                    yield from numbers_in(entry)

        numbers = list(numbers_in(SCHEMA))
        self.assertGreater(len(numbers), 200)
        for key in numbers:
            for value in key["default"] if isinstance(key["default"], list) else [key["default"]]:
                self.assertTrue(key["minimum"] <= value <= key["maximum"], key)

    def test_built_in_worlds(self):
        paths = list(Path("conf/worlds").glob("*.json"))
        self.assertGreaterEqual(len(paths), 8)
        for path in paths:
            with self.subTest(path):
                self.expect_valid(path.read_text())

    def test_recipes_in_the_docs(self):
        recipes = [
            (page, block)
            for page in [*Path("docs").glob("*.md"), *Path().glob("README.md")]
            for block in re.findall(r"^ *```json\n(.*?)^ *```", page.read_text(), re.S | re.M)
            if '"format"' in block and '"height"' in block
        ]
        self.assertGreaterEqual(len(recipes), 12)
        for page, block in recipes:
            with self.subTest(page=page, block=block[:200]):
                self.expect_valid(block)

    def test_the_samples_have_every_node_type(self):
        for recipe in SAMPLES:
            self.expect_valid(json.dumps(recipe))
        types = names_allowed(self.expect_invalid({"format": 1, "height": {"type": "?"}}))
        self.assertEqual(types, {r["height"]["type"] for r in SAMPLES if "items" not in r})
        self.assertEqual(types, set(SCHEMA["definitions"]["node"]["properties"]["type"]["enum"]))

    def test_keys_are_the_same(self):
        for recipe, path, schema in every_object():
            with self.subTest(recipe=recipe, path=path):
                error = self.expect_invalid(changed(recipe, path, "?", 1))
                self.assertEqual(names_allowed(error), set(schema["properties"]))
                for key in schema.get("required", []):
                    self.expect_invalid(changed(recipe, path, key))

    def test_choices_and_limits_are_the_same(self):
        for recipe, path, schema in every_object():
            for key, rule in schema["properties"].items():
                with self.subTest(recipe=recipe, path=path, key=key):
                    if "enum" in rule and key != "type":
                        error = self.expect_invalid(changed(recipe, path, key, "?"))
                        self.assertEqual(names_allowed(error), set(rule["enum"]))
                    elif "minimum" in rule and key not in ("format", "seed", "nodata"):
                        error = self.expect_invalid(changed(recipe, path, key, -1e12))
                        limits = re.search(r"(?:from|within) (\S+) to (\S+), not", error)
                        for said, stated in zip(limits.groups(), ("minimum", "maximum")):
                            self.assertEqual(float(said), float(f"{rule[stated]:.12g}"))

    def test_both_refuse_wrong_shapes(self):
        for change in [
            {"format": 2},
            {"seed": -1},
            {"title": "x" * 201},
            {"range": [0]},
            {"center": [0, 86, 3]},
            {"palette": [[0, "blue"], [1, "#ffffff"]]},
            {"height": "1"},
            {"height": 2e9},
            {"height": {"scale": 1}},
            {"height": {"type": "perlin", "octaves": 2.5}},
            {"height": {"type": "perlin", "salt": [1]}},
            {"height": {"type": "quev"}},
            {"height": {"type": "quev", "scatter": {"zoom": [1, 2, 3]}}},
            {"height": {"type": "islands", "x": 0, "scatter": {}}},
            {"height": {"type": "erosion", "input": 1, "x": 0}},
            {"height": {"type": "blend", "inputs": [1, 2, 3], "mask": 0}},
            {"height": {"type": "curve", "input": 1, "points": [[0, 0]]}},
            {"height": {"type": "add", "inputs": [{"type": "clamp", "input": {"type": "?"}}]}},
        ]:
            self.expect_invalid({"format": 1, "height": 1, **change})
