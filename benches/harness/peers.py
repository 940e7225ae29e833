"""Finding, compiling and starting the other libraries."""

import hashlib
import importlib.util
import os
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

from .machine import cpu_facts, cpu_has, output
from .paths import PEERS, WORK

PACKAGES = {"fflas": "fflas-ffpack", "linbox": "linbox", "linbox_sparse": "linbox", "m4ri": "m4ri"}
# SuiteSparse 5 has no files for pkg-config.
SLIP_HEADER = Path("/usr/include/suitesparse/SLIP_LU.h")
SLIP_FLAGS = f"-I{SLIP_HEADER.parent} -lsliplu -lmpfr -lgmp"


@cache
def version(peer: str) -> str:
    """The peer's name and version, or nothing if it is not installed."""
    if peer == "flint":
        if importlib.util.find_spec("flint") is None:
            return ""
        return "FLINT " + output(sys.executable, "-c", "import flint; print(flint.__FLINT_VERSION__)")
    if peer == "numpy":
        number = output(sys.executable, "-c", "import numpy; print(numpy.__version__)")
        return number and f"NumPy {number}"
    if peer == "pari":
        number = output("gp", "--version-short")
        return number and f"PARI {number}"
    if peer == "slip":
        found = SLIP_HEADER.exists() and re.search(r'SLIP_LU_VERSION "(.*)"', SLIP_HEADER.read_text())
        return f"SLIP_LU {found[1]}" if found else ""
    number = output("pkg-config", "--modversion", PACKAGES[peer])
    if peer == "m4ri":
        return number and f"M4RI {number}"
    blas = output("pkg-config", "--modversion", "openblas")
    name = {"fflas-ffpack": "FFLAS-FFPACK", "linbox": "LinBox"}[PACKAGES[peer]]
    return number and f"{name} {number}" + (blas and f" on OpenBLAS {blas}")


def built(source: Path, compiler: str, flags: list[str], linked: str = "") -> Path:
    """The source, built for this CPU and this version of the `linked` library unless it is cached."""
    recipe = (source.read_text(), (PEERS / "common.h").read_text(), flags, linked, cpu_facts().get("flags"))
    binary = WORK / "peers" / f"{source.stem}-{hashlib.sha256(repr(recipe).encode()).hexdigest()[:12]}"
    if not binary.exists():
        print(f"Compiling {source.name}, once.", file=sys.stderr)
        binary.parent.mkdir(parents=True, exist_ok=True)
        partial = binary.with_suffix(".part")
        subprocess.run([compiler, source, "-o", partial, *flags], check=True)
        partial.rename(binary)
    return binary


@cache
def driver(peer: str) -> list[str]:
    """What starts the peer's driver."""
    if peer == "pari":
        return ["gp", "-q", "-f", "-s", "4G", "--default", "nbthreads=1", str(PEERS / "pari.gp")]
    if peer == "numpy":
        return [sys.executable, str(PEERS / "numpy_peer.py")]
    if peer == "flint":
        timer = built(PEERS / "call_timer.c", os.environ.get("CC", "cc"), ["-O2", "-shared", "-fPIC"])
        return [sys.executable, str(PEERS / "flint_peer.py"), str(timer)]
    library = SLIP_FLAGS if peer == "slip" else output("pkg-config", "--cflags", "--libs", PACKAGES[peer])
    flags = ["-O3", "-march=native", "-DNDEBUG", "-w", *library.split()]
    return [str(built(PEERS / f"{peer}.cpp", os.environ.get("CXX", "c++"), flags, version(peer)))]


def command(
    peer: str, operation: str, seconds: float, operands: list[str]
) -> tuple[list[str], dict[str, str]]:
    """The command line and environment that give a peer its best on one thread."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    # Both may be preset for a slow core, and OpenBLAS takes a CPU newer than itself for an old one.
    environment.pop("OPENBLAS_L2_SIZE", None)
    environment.pop("OPENBLAS_CORETYPE", None)
    if cpu_has("avx2"):
        environment["OPENBLAS_CORETYPE"] = "SkylakeX" if cpu_has("avx512f") else "Haswell"
    arguments = [operation, str(seconds), *operands]
    if peer == "pari":
        environment["PEER_ARGUMENTS"] = "\n".join(arguments)
        return driver(peer), environment
    return driver(peer) + arguments, environment
