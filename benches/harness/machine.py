"""The CPU and the versions that figures belong to."""

import os
import platform
import subprocess
from functools import cache
from pathlib import Path

from .paths import ROOT


def output(*command: str) -> str:
    """What a command prints, or nothing if it is missing or fails."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


@cache
def cpu_facts() -> dict[str, str]:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}


def cpu_has(flag: str) -> bool:
    return flag in cpu_facts().get("flags", "").split()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe() -> str:
    facts = cpu_facts()
    name = facts.get("model name", platform.machine())
    if "cpu family" in facts:
        name += f" (family {facts['cpu family']}, model {facts['model']})"
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    ifma = "with" if cpu_has("avx512ifma") else "without"
    return f"{name}, {ifma} AVX-512 IFMA, {cores()} cores, {memory:.0f} GiB, {platform.system()}"
