"""Checks that the installed kernel answers a message that comes just as a cell ends.

The explorer's page sends its first message at about that moment. ipykernel 7.0 to 7.3 may then
stop reading for good. A browser meets that rarely, so here it is provoked.
"""

import random
import sys
import time

from jupyter_client.manager import run_kernel

TRIES = 300  # a faulty kernel stops within about 50
PATIENCE = 30  # seconds, far more than a busy machine needs for an answer
DELAYS = 0.5, 1.0  # in durations of a cell, whose reply leaves the kernel in the second half


def cell_duration(client):
    start = time.perf_counter()
    client.execute("1", reply=True, timeout=PATIENCE)
    return time.perf_counter() - start


def check():
    random.seed(0)
    with run_kernel() as client:
        for _ in range(TRIES):
            delay = random.uniform(*DELAYS) * cell_duration(client)
            client.execute("1")
            time.sleep(delay)
            try:
                client.kernel_info(reply=True, timeout=PATIENCE)
            except TimeoutError:
                sys.exit("The kernel never read a message that came as a cell ended.")


if __name__ == "__main__":
    check()
