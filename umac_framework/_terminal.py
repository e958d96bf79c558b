"""Users' text, made safe to print."""


def printable(text: str) -> str:
    """Spell out control characters other than the line break, so that they stay text."""
    return "".join(
        character if character.isprintable() or character == "\n" else ascii(character)[1:-1]
        for character in text
    )
