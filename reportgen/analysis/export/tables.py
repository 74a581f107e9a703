"""Tables that are read from many files, or made from other tables, as JSON."""

from __future__ import annotations

from reportgen.analysis.export.numbers import Json
from reportgen.analysis.model.quantity import Rows
from reportgen.analysis.model.scope import Scope


def export_tables(scope: Scope) -> Json:
    return {name: entry for name, rows in scope.tables.items() if (entry := _origin(rows))}


def _origin(rows: Rows) -> Json:
    table, making, count = rows.table, rows.making, len(rows.excluded)
    if table and table.many_files:
        return {"rows": count, "files": list(table.files), "file_rows": list(table.many_files.lengths) or None}
    if not (table and table.recipe and making):
        return {}
    recipe = table.recipe
    entry: Json = {"rows": count, "method": recipe.method, "of": making.y.name or making.y.label}
    entry |= {"x": making.x.name or making.x.label} if making.x else {}
    entry |= {"peaks": {"kind": recipe.kind}, "spectrum": {"window": recipe.window}}.get(recipe.method, {})
    return entry | making.facts
