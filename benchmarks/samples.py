"""The share of a program's time in kscap's vector kernels, from `perf` and binutils.

An installed engine has no symbols. But the kernels are its only functions with fused multiply-adds,
since the build forbids the compiler to form any, and the unwinding tables give their addresses.
"""

import re
import shutil
import tempfile
from collections import Counter

from measure import measure
from tables import Row

MAPPING = re.compile(r"\[(0x\w+)\(0x\w+\) @ (\w+).*r-xp (.*/_core\.[^/\n]*)$", re.MULTILINE)


def kernel_share(command: list[str], rate: int = 2000) -> Row:
    """Of the samples taken `rate` times a second in the whole process."""
    if not all(map(shutil.which, ("perf", "objdump"))):
        return {"share": "needs perf and objdump"}
    with tempfile.TemporaryDirectory() as folder:
        data = f"{folder}/perf.data"
        measure(["perf", "record", "-q", "-F", str(rate), "-o", data, "--", *command])
        script = measure(["perf", "script", "-i", data, "-F", "ip", "--show-mmap-events"]).output
    engine = MAPPING.search(script)
    if engine is None:
        raise SystemExit(f"{' '.join(command)} did not load kscap's engine")
    shift, kernels = int(engine[1], 16) - int(engine[2], 16), _kernels(engine[3])
    samples = Counter(
        int(one, 16) - shift for one in re.findall(r"^ *(\w+) *$", script, re.MULTILINE)
    )
    inside = sum(n for at, n in samples.items() if any(at in one for one in kernels))
    return {"samples": samples.total(), "share": inside / samples.total()}


def _kernels(library: str) -> list[range]:
    code = measure(["objdump", "-d", "--no-show-raw-insn", library]).output
    fused = [int(at, 16) for at in re.findall(r"(\w+):\t(?:vfmadd\d+pd|fmla)", code)]
    frames = measure(["objdump", "--dwarf=frames", library]).output
    functions = (range(int(a, 16), int(b, 16)) for a, b in re.findall(r"pc=(\w+)\.\.(\w+)", frames))
    return [one for one in functions if any(at in one for at in fused)]
