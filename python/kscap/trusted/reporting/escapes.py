"""Keeps users' text from acting on a terminal."""


def printable(text: object) -> str:
    """`text` with control, direction and other invisible characters spelled out."""
    if (plain := str(text)).isprintable():
        return plain
    return "".join(
        character if character.isprintable() else character.encode("unicode_escape").decode()
        for character in plain
    )
