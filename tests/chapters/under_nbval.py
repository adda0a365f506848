"""nbval, with two changes: numbers have a tolerance, and the same run also solves the exercises.

The stored outputs come from an untouched chapter, so agreeing with them also shows that a solved
exercise does not disturb the cells after it.
"""

import tempfile
from collections import defaultdict

import pytest
from nbval.plugin import IPyNbCell, IPyNbFile, find_comment_markers, find_metadata_tags

from chapters.printed import differences, ranges_allowed, text_of
from chapters.solved import as_solved, uses_data
from epicourse.authoring.lessons import read_notebook


class Chapter(IPyNbFile):
    def setup(self):
        """A chapter that needs no data gets none, which shows that it needs none."""
        with pytest.MonkeyPatch.context() as patch:
            if not uses_data(self.path):
                empty = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
                self.addfinalizer(empty.cleanup)
                patch.setenv("EPICOURSE_CACHE", empty.name)
                patch.delenv("EPICOURSE_DATA", raising=False)
            super().setup()

    def collect(self):
        self.nb = read_notebook(self.path)
        self.ranges = ranges_allowed(self.path, self.nb)
        count = 0
        for place, cell in enumerate(as_solved(self.nb, real_data=True).cells):
            if cell.cell_type != "code":
                continue
            options = defaultdict(bool, check=True)
            options.update(find_metadata_tags(cell.metadata))
            options.update(find_comment_markers(cell.source))
            count = cell.execution_count or count
            name = f"Cell {count}" if cell.execution_count else f"Probe {place}, after cell {count}"
            yield Cell.from_parent(self, name=name, cell_num=count, cell=cell, options=options)


class Cell(IPyNbCell):
    def runtest(self):
        self.output_timeout = 60  # nbval's 5 s is too little on a busy machine
        super().runtest()
        for output in self.test_outputs:
            if output.get("name") == "stderr":
                self.raise_cell_error("Cell gave a warning", output["text"])

    def compare_outputs(self, test, ref, skip_compare=None):
        ranges = self.parent.ranges.get(self.cell.id)
        is_portuguese = self.path.parent.name == "pt-BR"
        self.comparison_traceback = differences(text_of(ref), text_of(test), ranges, is_portuguese)
        return not self.comparison_traceback
