"""A MkDocs hook that writes the command reference from the commands' own help, so that the two never differ."""

import typer

from hadqubo.cli.app import app

MARKER = "<!-- commands -->"


def on_page_markdown(markdown, **_):
    if MARKER not in markdown:
        return markdown
    return markdown.replace(MARKER, "\n".join(sections(typer.main.get_command(app), "hadqubo")))


def sections(command, name, parent=None):
    context = command.context_class(command, info_name=name, parent=parent, terminal_width=96)
    if not hasattr(command, "commands"):
        yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    for child_name, child in getattr(command, "commands", {}).items():
        yield from sections(child, child_name, context)
