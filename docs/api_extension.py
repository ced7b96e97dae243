"""Adjust what the site's API reference reads from the source."""

import re

import griffe

EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)


class Adjustments(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **kwargs: object) -> None:
        """Show `>>>` examples as code. Markdown would take them for quotes."""
        if obj.docstring:
            obj.docstring.value = EXAMPLE.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)

    def on_attribute_instance(self, *, attr: griffe.Attribute, **kwargs: object) -> None:
        """List the fields of records, which would be left out for having no docstring."""
        if attr.annotation and not attr.docstring:
            attr.docstring = griffe.Docstring("", parent=attr)
