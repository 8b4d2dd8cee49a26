from importlib import metadata

import pytest

from rpbench.experiments.base import Task
from rpbench.experiments.support.specs import MetricSpec
from rpbench.foundation.installed import version_of
from rpbench.runner.fingerprint import Dependencies


@pytest.mark.parametrize(
    ("package", "distribution"),
    [("sklearn", "scikit-learn"), ("yaml", "PyYAML"), ("PIL", "pillow")],
)
def test_a_library_is_known_by_the_name_that_imports_it(package, distribution):
    assert version_of(package) == metadata.version(distribution)


@pytest.mark.parametrize(
    ("folder", "shipped"),
    [("lib/python3/dist-packages", False), ("target", False), ("project", True)],
)
def test_only_the_users_code_is_shipped(folder, shipped, tmp_path, monkeypatch):
    name = f"library_in_{folder[:3]}"
    package = tmp_path / folder / name
    package.mkdir(parents=True)
    (package / "__init__.py").write_text("def gap(a, b): return 0")
    if folder == "target":
        (package.parent / "other_name-1.0.dist-info").mkdir()
        (package.parent / "other_name-1.0.dist-info/RECORD").write_text(f"{name}/__init__.py,,")
    monkeypatch.syspath_prepend(package.parent)
    dependencies = Dependencies()
    dependencies.key(Task(divmod, 0, metric=MetricSpec.parse("gap", {"_target_": f"{name}.gap"})))
    assert bool(dependencies.files) is shipped
    assert (name in dependencies.packages) is not shipped
