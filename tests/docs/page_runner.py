"""Runs the code blocks of the Markdown page named on the command line, in the current folder."""

import re
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w./-]+\.\w+)\n")
LONG_PAGES = ("results.md", "performance.md")
SMALL = {"--ka": "8", "--k": "4,8", "--frames": "2", "--trials": "2", "--workers": "1"}
SMALL["--codebook-frames"] = "1"


def blocks(page):
    """Yield each block's first line number, language and text."""
    text = page.read_text("utf-8")
    for match in BLOCK.finditer(text):
        yield text.count("\n", 0, match.start(2)) + 1, match[1], dedent(match[2])


def shrink(script):
    for flag, value in SMALL.items():
        script = re.sub(rf"{flag}[ =]\S+", f"{flag} {value}", script)
    return re.sub(r"(--start [^,\s]+)\S*", r"\1", script)


def run(page):
    namespace = {"__name__": "__main__"}
    for line, language, text in blocks(page):
        print(f"{page.name}, line {line}", flush=True)
        if name := FILE_NAME.match(text):
            Path(name[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(name[1]).write_text(text, "utf-8")
        elif language == "python":
            exec(compile("\n" * (line - 1) + text, page, "exec"), namespace)
        elif language == "sh":
            script = shrink(text) if page.name in LONG_PAGES else text
            subprocess.run(["bash", "-ex", "-o", "pipefail", "-c", script], check=True)


if __name__ == "__main__":
    run(Path(sys.argv[1]))
