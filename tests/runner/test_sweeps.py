import signal

import pytest


def test_failures_are_recorded_and_the_rest_goes_on(project):
    metrics = "metric=[edit,rp2,mine.raises,mine.nan,mine.hangs,mine.dies,mine.dies_once]"
    project.run(
        metrics, "experiment.draws=1", "experiment.change=isolate", "time_limit=2", status=1
    )
    results = project.results().set_index("metric")
    assert results["status"].tolist() == [
        "ok",
        "skipped",
        "failed",
        "failed",
        "timeout",
        "failed",
        "ok",
    ]
    for reason, word in zip(
        results["reason"][1:6],
        ["disconnected", "no luck", "NaN", "time limit", "memory"],
        strict=True,
    ):
        assert word in reason
    assert "no luck" in (project.folder / "out" / "report.html").read_text()


def test_only_what_is_new_or_stale_is_computed(project):
    project.run("experiment.draws=3")
    first = project.results()
    assert "3 to compute" in project.run("experiment.draws=3", "metric=[edit,mine.gap,hamming]")
    project.run("experiment.draws=5")
    assert len(project.calls()) == 5
    assert project.results()[:6].equals(first)
    (project.folder / "helper.py").write_text("SCALE = 2\n")
    project.run("experiment.draws=3")
    assert (project.results()["value"] / first["value"]).tolist() == [1, 2] * 3
    assert "6 to compute" in project.run("experiment.draws=3", "graph.beta=0.2")


@pytest.mark.parametrize(("how", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_run_resumes(project, monkeypatch, how, status):
    monkeypatch.setenv("PAUSE", "0.1")
    process = project.start(
        "experiment.draws=40",
        "executor.workers=2",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    project.wait_for_calls(8)
    process.send_signal(how)
    assert "Traceback" not in process.communicate(timeout=60)[1]  # so the workers are gone too
    assert process.returncode == status
    monkeypatch.setenv("PAUSE", "0")
    project.run("experiment.draws=40")
    assert len(project.calls()) <= 44
    project.run("experiment.draws=40", "output=calm")
    assert project.results().equals(project.results("calm"))


def test_a_full_disk_loses_nothing(project):
    resource = pytest.importorskip("resource")

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    assert "resumes" in project.run("experiment.draws=60", status=1, preexec_fn=little_room)
    assert "120 to compute" not in project.run("experiment.draws=60")
    project.run("experiment.draws=60", "output=calm")
    assert project.results().equals(project.results("calm"))


def test_a_second_run_on_a_folder_is_refused(project, monkeypatch):
    monkeypatch.setenv("PAUSE", "60")
    first = project.start()
    try:
        project.wait_for_calls(1)
        assert "Another run" in project.run(status=2)
    finally:
        first.kill()
        first.communicate()


def test_timed_tasks_run_one_at_a_time(project):
    project.run("experiment.timed=true", "executor.workers=3")
    assert len(set(project.calls())) == 1
