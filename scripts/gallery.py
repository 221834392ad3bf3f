"""Runs the examples, and stores what the gallery shows of them (docs/testing.md#the-manual).

An example with a page docs/gallery/NAME.md gets NAME.txt, which is what it prints, and NAME.png.
The picture is the file NAME.png if the script writes one, and else `kscap.plot` of the results
that it prints. A notebook is stored with its new outputs.
"""

import argparse
import io
import os
import re
import runpy
import sys
import tempfile
import time
import traceback
from pathlib import Path

import nbclient
import nbformat
import PIL.Image
from traitlets.config import Config

import kscap

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES, GALLERY = ROOT / "examples", ROOT / "docs/gallery"

# At this size and depth a panel takes about 10 kB.
DOTS_PER_INCH, COLOURS = 100, 96


def is_slow(example: Path) -> bool:
    return bool(re.search(r"^# Slow: ", example.read_text(encoding="utf-8"), re.MULTILINE))


def run_script(script: Path, certificates: bool) -> tuple[str, list[object]]:
    """The text that the script prints, and the results among what it prints."""
    text, results = io.StringIO(), []

    def record(*items: object, **options: str) -> None:
        results.extend(item for item in items if isinstance(item, kscap.Proof | kscap.Image))
        print(*items, **options, file=text)

    if certificates and script.with_suffix(".json").exists():
        for proof in kscap.verify(script.with_suffix(".json")):
            record(proof)
    else:
        runpy.run_path(str(script), {"print": record}, "__main__")
    return text.getvalue(), results


def store(name: str, text: str, results: list[object], folder: Path) -> None:
    picture = Path(f"{name}.png")
    if not picture.exists():
        kscap.plot(*results).savefig(picture, dpi=DOTS_PER_INCH)
    with PIL.Image.open(picture) as full:
        small = full.convert("RGB").quantize(COLOURS, PIL.Image.Quantize.MAXCOVERAGE)
    small.save(folder / picture, optimize=True)
    (folder / f"{name}.txt").write_text(text, encoding="utf-8")


def run(example: Path, certificates: bool, output: Path | None) -> None:
    """In the current folder, where the example may leave files."""
    if example.suffix == ".ipynb":
        notebook = nbformat.read(example, as_version=4)
        local = Config({"KernelManager": {"transport": "ipc"}})  # opens no network port
        nbclient.execute(notebook, config=local, record_timing=False)
        nbformat.write(notebook, (output or EXAMPLES) / example.name)
        return
    text, results = run_script(example, certificates)
    if (GALLERY / f"{example.stem}.md").exists():
        store(example.stem, text, results, output or GALLERY)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="a regular expression for the names")
    parser.add_argument("--quick", action="store_true", help="leave out those marked as slow")
    parser.add_argument(
        "--certificates",
        action="store_true",
        help="verify the certificate that lies beside a script, in place of running the script",
    )
    parser.add_argument("--output", type=Path, help="a folder to write to, outside the manual")
    options = parser.parse_args()

    try:
        pattern = re.compile(options.pattern)
    except re.error as error:
        parser.error(f"{options.pattern!r} is no regular expression: {error}")
    examples = sorted([*EXAMPLES.glob("*.py"), *EXAMPLES.glob("*.ipynb")])
    chosen = [one for one in examples if pattern.search(one.name)]
    chosen = [one for one in chosen if not (options.quick and is_slow(one))]
    if not chosen:
        parser.error(f"no {'quick ' * options.quick}example matches {options.pattern!r}")
    if output := options.output and options.output.resolve():
        output.mkdir(parents=True, exist_ok=True)

    failed = []
    for example in chosen:
        print(f"{example.name:40}", end="", flush=True)
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            try:
                run(example, options.certificates, output)
            except (Exception, SystemExit):
                traceback.print_exc()
                failed.append(example.name)
            os.chdir(ROOT)
        print(f"{time.perf_counter() - start:7.1f} s")
    print(f"{len(chosen) - len(failed)} passed, {len(failed)} failed", *failed)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
