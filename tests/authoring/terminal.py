"""Commands as a user types them, with packages installed into a folder of the test's own."""

import os
import subprocess
import sys


def python(*arguments, cwd, path=(), status=0):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, path)), "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, "-P", *map(str, arguments)], cwd=cwd, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def greychain(*arguments, **how):
    return python("-m", "greychain", *arguments, **how)


def install(*projects, into):
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]
    python("-m", "pip", "install", *offline, "--target", into, *projects, cwd=into.parent)


def put_distribution(site, name, source, *, point=None, target=None):
    """What pip leaves behind for a package of one module."""
    info = site / f"{name}-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n", encoding="utf-8")
    (info / "entry_points.txt").write_text(f"[greychain]\n{point or name} = {target or name}\n", encoding="utf-8")
    (site / f"{name}.py").write_text(source, encoding="utf-8")
