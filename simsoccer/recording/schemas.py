"""JSON Schemas that are true of our messages, and that Foxglove's and Lichtblick's parser accepts.

That parser looks only under `properties`, follows no `$ref`, and wants one plain type for each field.
It drops a whole topic for a field that may be null or is a list of lists. So those fields are described under
`patternProperties`, where a validator finds them and the parser does not look.
"""

from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec import inspect

Schema = dict[str, Any]

_SCALARS = ("boolean", "string", "number", "integer")
_NULL = {"type": "null"}


def schema_of(kind: type) -> Schema:
    written = msgspec.json.schema(kind)
    definitions, terse = written.pop("$defs"), set(_terse(inspect.type_info(kind)))

    def plain(schema: Schema) -> Schema:
        schema = definitions.get(schema.get("$ref", "").rpartition("/")[2], {}) | schema
        schema = {key: part for key, part in schema.items() if key != "$ref" and part is not False}
        for key in schema.keys() & {"items", "additionalProperties"}:
            schema[key] = plain(schema[key])
        for key in schema.keys() & {"prefixItems", "anyOf"}:
            schema[key] = [plain(each) for each in schema[key]]
        if "properties" in schema:
            fields = {name: plain(each) for name, each in schema["properties"].items()}
            if schema["title"] in terse:
                fields = {name: _never_null(each) for name, each in fields.items()}
            schema["properties"] = {name: each for name, each in fields.items() if _viewable(each)}
            if others := {f"^{name}$": each for name, each in fields.items() if not _viewable(each)}:
                schema["patternProperties"] = others
        return _typed(schema)

    return plain(written)


def _terse(node: object) -> Iterator[str]:
    """The names of the structs whose messages leave out a field that has its default."""
    if isinstance(node, inspect.StructType) and node.cls.__struct_config__.omit_defaults:
        yield node.cls.__name__
    parts = msgspec.structs.astuple(node) if isinstance(node, msgspec.Struct) else node
    for part in parts if isinstance(parts, tuple) else ():
        yield from _terse(part)


def _never_null(field: Schema) -> Schema:
    choices = [each for each in field.get("anyOf", ()) if each != _NULL]
    return choices[0] if len(choices) == 1 and field.get("default", ...) is None else field


def _typed(schema: Schema) -> Schema:
    """With a type for a choice of words, and one for all items of a tuple if they have the same."""
    if "enum" in schema and all(isinstance(each, str) for each in schema["enum"]):
        return {"type": "string"} | schema
    first, *others = places = schema.get("prefixItems", [None])
    if first is not None and all(each == first for each in others):
        return {key: part for key, part in schema.items() if key != "prefixItems"} | {"items": first}
    if first is not None and first.get("type") in _SCALARS:
        alike = all(each.get("type") == first["type"] for each in places)
        return schema | {"items": {"type": first["type"]}} if alike else schema
    return schema


def _viewable(field: Schema) -> bool:
    if field.get("type") == "array":
        field = field.get("items", {})
        if "contentEncoding" in field:
            return False
    return field.get("type") in (*_SCALARS, "object")
