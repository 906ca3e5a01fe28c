"""Medium problems on a local Dask cluster, whose workers are killed and added at random.

usage: python -m tests.cluster_runs COUNT [FIRST_SEED]
"""

import random
import subprocess
import sys
import threading
from collections import Counter
from contextlib import contextmanager, suppress

import distributed
import psutil

from tests import medium_runs


class Machines:
    def __init__(self, address):
        self.address, self.processes = address, []

    def add(self):
        command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker", self.address]
        command += ["--no-nanny", "--no-dashboard"]
        self.processes.append(subprocess.Popen([*command, "--nthreads", "2"], stderr=subprocess.DEVNULL))

    def kill(self, at=0):
        process = self.processes.pop(at)
        process.kill()
        process.wait()

    def workers(self):
        """Ours, that run on them."""
        found = []
        for process in self.processes:
            with suppress(psutil.Error):
                found += psutil.Process(process.pid).children()
        return found


@contextmanager
def local_cluster(count=2):
    with distributed.LocalCluster(
        n_workers=0, dashboard_address=None, host="127.0.0.1", protocol="tcp", silence_logs=50
    ) as cluster:
        machines = Machines(cluster.scheduler_address)
        try:
            for _ in range(count):
                machines.add()
            cluster.wait_for_workers(count)
            yield machines
        finally:
            while machines.processes:
                machines.kill()


def check(seed, machines):
    """One machine is replaced, at a random moment after the first of our workers has started."""
    rng, is_over = random.Random(seed), threading.Event()

    def replace_one():
        while not machines.workers() and not is_over.wait(0.02):
            pass
        if not is_over.wait(rng.uniform(0, 0.4)):
            machines.kill(rng.randrange(len(machines.processes)))
            machines.add()

    (thread := threading.Thread(target=replace_one)).start()
    try:
        return medium_runs.check(seed, scheduler=machines.address)
    finally:
        is_over.set()
        thread.join()


if __name__ == "__main__":
    count, first = int(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 0
    with local_cluster() as machines:
        losses = Counter(
            bool(check(seed, machines).stats.get("workers_lost")) for seed in range(first, first + count)
        )
    print(f"all {count} right; {losses[True]} lost a worker on the way")
