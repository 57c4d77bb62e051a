"""Holds docs/landforms.md to conf/recipe.schema.json, and so to LANDFORM_KEYS."""

import re
import runpy
import unittest
from pathlib import Path

SCRIPT = runpy.run_path("docs/landforms.py")
PAGE = Path("docs/landforms.md").read_text()


class LandformsPage(unittest.TestCase):
    maxDiff = None

    def test_the_tables_have_every_key_and_default(self):
        self.assertEqual(PAGE, SCRIPT["with_current_tables"](PAGE), "run docs/landforms.py tables")

    def test_each_landform_has_a_picture(self):
        pictures = re.findall(r"\]\(images/landform-(\w+)\.webp\)", PAGE)
        self.assertEqual(pictures, list(SCRIPT["landform_keys"]()))
        for name in pictures:
            self.assertEqual(Path(f"docs/images/landform-{name}.webp").read_bytes()[8:12], b"WEBP")
