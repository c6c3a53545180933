"""Kinds of diagram. A module that defines `KIND` adds one."""

from relidraw.model.kinds.kind import Kind, NodeType, kind_named, kinds

__all__ = ["Kind", "NodeType", "kind_named", "kinds"]
