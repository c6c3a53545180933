"""Laws of a random time. A module that defines `FAMILY` adds one everywhere: to files, the inspector and the docs."""

from relidraw.model.laws.field import LawField, families, form_of
from relidraw.model.laws.law import Family, Form, Law

__all__ = ["Family", "Form", "Law", "LawField", "families", "form_of"]
