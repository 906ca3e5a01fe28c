from pathlib import Path

import pytest

from gmaxsat.core.runtime import processors

V1 = "3:memory:/other\n2:cpu,cpuacct:/docker/1\n"


@pytest.mark.parametrize(
    "groups, files, told, cores",
    [
        ("0::/\n", {"cpu.max": "200000 100000"}, "", 2),
        ("0::/\n", {"cpu.max": "max 100000"}, "default", 64),
        ("0::/pod/box\n", {"pod/cpu.max": "250000 100000", "pod/box/cpu.max": "max 100000"}, "", 3),
        (V1, {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, "0", 1),
        (V1, {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, "", 64),
        ("", {}, "5", 5),
    ],
)
def test_the_default_number_of_jobs(groups, files, told, cores, folder, monkeypatch):
    for name, text in files.items():
        Path("groups", name).parent.mkdir(parents=True, exist_ok=True)
        folder(f"groups/{name}", text)
    monkeypatch.setattr(processors, "_OWN_GROUPS", folder("own", groups))
    monkeypatch.setattr(processors, "_GROUPS", "groups")
    monkeypatch.setattr("os.sched_getaffinity", lambda pid: range(64), raising=False)
    monkeypatch.setenv("PYTHON_CPU_COUNT", told)
    assert processors.cores() == cores
