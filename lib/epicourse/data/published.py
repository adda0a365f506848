"""Small tables of figures that the papers print. data/README.md credits each."""

import pandas as pd

from epicourse.files import bundled
from epicourse.language import tr


def published(name: str) -> pd.DataFrame:
    """The table data/published/<name>.csv, indexed by its first column."""
    tables = {path.stem: path for path in sorted((bundled("data") / "published").glob("*.csv"))}
    if name not in tables:
        raise ValueError(
            tr(
                "There is no published table {name!r}. Choose from: {choices}.",
                name=name,
                choices=", ".join(tables),
            )
        )
    table = pd.read_csv(tables[name], index_col=0, encoding="utf-8")
    return table.set_axis(pd.to_datetime(table.index)) if table.index.name == "date" else table
