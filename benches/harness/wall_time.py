"""Times a whole command, as the other drivers time a call:  wall_time.py SECONDS PROGRAM [ARGUMENT...]

A child's peak memory is never below its parent's, so this runs as a small process of its own.
"""

import json
import os
import sys
import time


def main(budget: str, *command: str) -> None:
    print("ready", flush=True)
    times: list[float] = []
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    while sum(times) < float(budget):
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=discard), 0)
        times.append(time.perf_counter() - start)
        if status:
            sys.exit(f"{command[0]} ended with status {os.waitstatus_to_exitcode(status)}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({"seconds": min(times), "peak_bytes": peak}))


if __name__ == "__main__":
    main(*sys.argv[1:])
