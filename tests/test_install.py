"""The package as users install it, outside the checkout."""

import shutil
import sys
import sysconfig
import venv

import pytest
from support import ROOT, needs, output_of

pytestmark = needs("eng-spa", "git")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a new git repository."""
    folder = tmp_path_factory.mktemp("source") / "lexsel"
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, folder, ignore=unwanted)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        output_of("git", *command, cwd=folder)
    return folder


@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_the_commands_run_with_no_model_named(repository, tmp_path, kind):
    package = f"git+{repository.as_uri()}"
    if kind == "wheel":
        # `build` makes the wheel from the sdist, so both are tested.
        output_of(sys.executable, "-m", "build", "--outdir", tmp_path, repository)
        (package,) = tmp_path.glob("*.whl")
    environment = tmp_path / "environment"
    venv.create(environment, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    output_of(*pip, "install", "--no-deps", package)
    (site,) = environment.glob("lib/*/site-packages")
    assert [p.name for p in site.iterdir() if p.suffix != ".dist-info"] == ["lexsel_rbmt"]
    # The dependencies are borrowed from this environment, which saves fetching them twice more.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    def command(name, *arguments, stdin=b""):
        return output_of(str(environment / "bin" / name), *arguments, stdin=stdin, cwd=tmp_path)

    unit = b"^policy<n><sg>/p\xc3\xb3liza<n><f><sg>/pol\xc3\xadtica<n><f><sg>$"
    assert command("lexsel-proc", stdin=unit) == "^policy<n><sg>/política<n><f><sg>$"
    sentence = b"The party won the election."
    assert "partido" in command("lexsel", "translate", "--pair", "eng-spa", stdin=sentence)
    assert str(site) in command("lexsel", "info")
    assert (
        command("lexsel", "morph", "analyse", "grn", "--roots", stdin=b"aguata")
        == "aguata\tguata\n"
    )
    assert "/y<n>" in command("lexsel", "lookup", "spa-grn", stdin=b"^agua<n>$")
    assert "El partido" in command("lexsel", "demo")
