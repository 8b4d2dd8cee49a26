"""Limits on memory and cores, read from made-up control groups."""

import os
import sys
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import rpbench as rp
from rpbench import models
from rpbench.foundation import resources
from rpbench.foundation.errors import TooLargeError
from rpbench.linalg import Laplacian, make_solver

GB = 10**9
V2 = "30 23 0:26 {} /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = "33 25 0:28 {0} /sys/fs/cgroup/{1} rw,relatime - cgroup cgroup rw,{1}\n"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A host of 64 cores and 100 GB, with the control groups that the test describes."""
    monkeypatch.setattr(resources, "SYSTEM_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=100 * GB))
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)

    def describe(membership, mounts, files):
        contents = {"proc/self/cgroup": membership, "proc/self/mountinfo": mounts}
        contents |= {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in contents.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return describe


def test_a_system_without_control_groups_has_the_whole_machine(machine):
    assert (resources.cores(), resources.free_memory()) == (64, 100 * GB)


def test_version_2_takes_the_tightest_of_the_group_and_its_ancestors(machine):
    files = {
        "jobs/memory.max": 8 * GB,
        "jobs/memory.current": 7 * GB,  # with the other jobs
        "jobs/memory.stat": f"anon {5 * GB}\ninactive_file {GB}\nactive_file {GB}",
        "jobs/cpu.max": "250000 100000",
        "jobs/mine/memory.max": 6 * GB,
        "jobs/mine/memory.current": GB,
        "jobs/mine/cpu.max": "max 100000",
        "jobs/mine/step/memory.max": "max",
        "jobs/other/memory.max": 1,
        "jobs/other/cpu.max": "1000 100000",
    }
    machine("0::/jobs/mine/step", V2.format("/"), files)
    assert (resources.cores(), resources.threads(), resources.free_memory()) == (3, 3, 3 * GB)


@pytest.mark.parametrize(
    ("membership", "mounts"),
    [
        ("0::/", V2.format("/")),
        ("0::/docker/abc", V2.format("/docker/abc")),
        ("0::/docker/a b", V2.format("/docker/a\\040b")),
        ("0::/../elsewhere", V2.format("/")),
        ("", ""),
    ],
)
def test_a_container_finds_its_limits_at_the_top_of_the_tree(machine, membership, mounts):
    files = {
        "memory.max": 4 * GB,
        "memory.high": 3 * GB,
        "memory.current": GB,
        "cpuset.cpus.effective": "0-3,8,10-11",
    }
    machine(membership, mounts, files)
    assert (resources.cores(), resources.free_memory()) == (7, 2 * GB)


@pytest.mark.parametrize(("quota", "cores"), [(50_000, 1), (400_000, 4), (-1, 6)])
def test_version_1_has_a_tree_per_controller(machine, quota, cores):
    files = {
        "memory/memory.limit_in_bytes": 9223372036854771712,
        "memory/slurm/memory.limit_in_bytes": 5 * GB,
        "memory/slurm/memory.usage_in_bytes": 2 * GB,
        "memory/slurm/memory.stat": f"inactive_file 0\ntotal_inactive_file {GB}",
        "cpu,cpuacct/batch/cpu.cfs_quota_us": quota,
        "cpu,cpuacct/batch/cpu.cfs_period_us": 100_000,
        "cpuset/pinned/cpuset.cpus": "2-7",
    }
    membership = "9:memory:/slurm/job\n4:cpu,cpuacct:/batch/job\n3:cpuset:/pinned\n0::/"
    mounts = "".join(V1.format("/", name) for name in ("memory", "cpu,cpuacct", "cpuset"))
    machine(membership, mounts, files)
    assert (resources.cores(), resources.free_memory()) == (cores, 4 * GB)


def test_unreadable_limits_are_ignored(machine):
    machine("0::/", "nonsense", {"memory.max": "lots", "cpu.max": "0 0", "cpuset.cpus": ""})
    assert (resources.cores(), resources.free_memory()) == (64, 100 * GB)


def test_blas_keeps_to_the_quota(machine):
    def blas_threads():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    if not blas_threads():
        pytest.skip("this BLAS has no setting for its threads")
    machine("0::/", V2.format("/"), {"cpu.max": "200000 100000"})
    with threadpool_limits(3):
        with resources.blas_within_quota():
            assert blas_threads() == {2}
            with resources.one_blas_thread():
                assert blas_threads() == {1}
            assert blas_threads() == {2}
        assert blas_threads() == {3}


@pytest.mark.parametrize("solver", ["dense", "direct", "cg_jacobi", "cg_approx_chol"])
def test_every_solver_refuses_what_the_container_cannot_hold(machine, solver):
    machine("0::/", V2.format("/"), {"memory.max": GB // 10, "memory.current": 0})
    with pytest.raises(TooLargeError, match=r"GB of memory, and 0\.1 GB are free"):
        make_solver(Laplacian(models.draw("grid", n=200_000).adjacency), solver)


def test_an_exact_distance_does_without_dense_inverses_that_would_not_fit(machine):
    graph = models.draw("cycle", n=3000)
    doubled = rp.Graph(2 * graph.adjacency)
    machine("0::/", V2.format("/"), {"memory.max": GB // 10, "memory.current": 0})
    with pytest.raises(TooLargeError):
        rp.resistance_matrix(models.draw("cycle", n=4000))
    assert rp.distance(graph, doubled, "rp1") == pytest.approx(2999 * 3000 * 3001 / 12)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces it")
@pytest.mark.parametrize(("kind", "counter"), [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")])
def test_a_job_beyond_the_ulimit_is_refused_and_one_within_it_fits(kind, counter):
    import resource

    graph = models.draw("cycle", n=20_000)
    which = getattr(resource, kind)
    before = resource.getrlimit(which)
    used = getattr(psutil.Process().memory_info(), counter)
    resource.setrlimit(which, (used + GB // 2, before[1]))
    try:
        with pytest.raises(TooLargeError, match=r"0\.5 GB are free under this process's ulimit"):
            rp.resistance_matrix(graph)
        assert len(np.empty(int(0.8 * resources.free_memory()), np.uint8)) > GB / 3
    finally:
        resource.setrlimit(which, before)
