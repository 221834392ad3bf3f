"""The memory and time in which `kscap verify` refuses hostile certificates (docs/certificates.md).

    python benchmarks/hostile.py [PATTERN]

The ratio is the peak resident memory, less that for refusing a small certificate, over the size.
"""

import json
import re
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from late_faults import LATE_FAULTS, SAMPLES, written
from measure import measure
from run import markdown

REFUSE = """
import sys, kscap
try:
    kscap.verify(sys.argv[1], workers=kscap.Workers(1), time_limit=600)
except kscap.BadInput as error:
    print(str(error).replace(sys.argv[1], "FILE")[-70:])
except kscap.NotProved as error:
    print("not proved:", error.reason[:58])
else:
    sys.exit("it was not refused")
"""
MARKS = 2_900_000
WIDE = "😀" + "a" * 100  # Python stores such a string with four bytes for each character


def listed(entry: str, count: int) -> str:
    return f"[{(entry + ',') * (count - 1)}{entry}]"


def document(proofs: str) -> str:
    return f'{{"format":"kscap certificate","version":2,"proofs":{proofs}}}'


def sample(name: str, key: str, value: str) -> str:
    """A stored certificate with that text for one key of its data."""
    record = json.loads((SAMPLES / name).read_text())
    record["proofs"][0]["data"][key] = "?"
    return json.dumps(record).replace('"?"', value)


CASES: dict[str, Callable[[], str | bytes]] = {
    "zeros": lambda: document(listed("0", MARKS)),
    "empty lists": lambda: document(listed("[]", MARKS // 2)),
    "nested objects": lambda: document(listed('{"a":{"b":{}}}', MARKS // 8)),
    "short texts": lambda: document(listed('"ab"', MARKS // 3)),
    "keys": lambda: document("[{" + ",".join(f'"{n:x}":0' for n in range(MARKS // 3)) + "}]"),
    "one text": lambda: document(f'["{WIDE * 600_000}"]'),
    "texts at their limit": lambda: document(listed(f'"{WIDE * 19_000}"', 4)),
    "escapes": lambda: document(listed('"' + '\\\\\\"' * 100 + "a" * 200 + '"', 20_000)),
    "UTF-16, fenced": lambda: (
        "```\r\n" + document(listed('"\\\\\\"' + "語" * 300 + '"', 50_000)) + "\r\n```\x1a"
    ).encode("utf-16"),
    "truncated": lambda: document(listed("0.1234567890123456789", MARKS))[:-9],
    "relations": lambda: sample("v2/covering-graph.json", "relations", listed("{}", 250_000)),
    "pieces": lambda: sample(
        "v1/orbit-range.json", "pieces", listed(f'{{"x":{listed("[]", 340)}}}', 4_096)
    ),
    **{name: partial(written, make) for name, make in LATE_FAULTS.items()},
}


def main(pattern: str = "") -> None:
    """Prints one row for each file. A child process writes it, so that this one stays small."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "hostile.json")
        refuse = [sys.executable, "-c", REFUSE, str(path)]
        path.write_text(sample("v2/covering-graph.json", "hsets", "[{}]"))
        empty = measure(refuse)
        for name in filter(re.compile(pattern).search, CASES):
            measure([sys.executable, __file__, "--write", name, str(path)])
            cost, size = measure(refuse), path.stat().st_size / 2**20
            extra = cost.megabytes - empty.megabytes
            row = {"file": name, "MB": size, "more MB": extra, "ratio": extra / size}
            rows.append(row | {"CPU s": cost.cpu, "message": cost.output.strip()})
    print(f"A small certificate is refused in {empty.megabytes:.0f} MB.\n\n{markdown(rows)}")


def write(name: str, path: str) -> None:
    content = CASES[name]()
    Path(path).write_bytes(content if isinstance(content, bytes) else content.encode())


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        write(*sys.argv[2:])
    else:
        main(*sys.argv[1:])
