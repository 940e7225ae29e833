"""Puts the tables into the regions between `<!-- NAME -->` and `<!-- /NAME -->` of the docs."""

import re

from . import cases, tables
from .jobs import Case
from .paths import ROOT
from .results import Results

PAGES: dict[str, dict[str, tuple[tables.Table, list[Case]]]] = {
    "docs/benchmarks.md": tables.REGIONS,
    "README.md": {"speed": (tables.summary, cases.SUMMARY)},
}


def write(results: Results) -> None:
    """A region with no results stays as it is."""
    for path, regions in PAGES.items():
        page = (ROOT / path).read_text(encoding="utf-8")
        for name, (render, shown) in regions.items():
            region = re.search(f"<!-- {name} -->(.*?)<!-- /{name} -->", page, re.DOTALL)
            if not region:
                raise SystemExit(f"{path} has lost its region `{name}`")
            if any(map(results.has, shown)):
                page = f"{page[: region.start(1)]}\n\n{render(results, shown)}\n\n{page[region.end(1) :]}"
        (ROOT / path).write_text(page, encoding="utf-8")
