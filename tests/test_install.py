"""The package as users install it, outside the checkout."""

import os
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
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "*.so", "build", "dist")
    shutil.copytree(ROOT, folder, ignore=unwanted)
    # Packing all the models takes minutes, and they travel alike.
    for model in (folder / "data/models").glob("*.lexsel"):
        if model.stem not in ("eng-spa", "eng-hbs"):
            model.unlink()
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        output_of("git", "-c", "core.compression=0", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def packages(repository):
    # The wheel is compiled from the sdist. Optimising it would take far longer.
    quick = os.environ | {"CFLAGS": "-O0"}
    output_of(sys.executable, "-m", "build", "--outdir", repository.parent, repository, env=quick)
    (wheel,), (sdist,) = (repository.parent.glob(f"*.{end}") for end in ("whl", "tar.gz"))
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{repository.as_uri()}"}


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_the_commands_run_with_no_model_named(packages, gold, tmp_path, kind):
    environment = tmp_path / "environment"
    venv.create(environment, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin/python"]
    # Here there is no compiler.
    output_of(*pip, "install", "--no-deps", packages[kind], env=os.environ | {"CC": "absent"})
    (site,) = environment.glob("lib/*/site-packages")
    assert [p.name for p in site.iterdir() if p.suffix != ".dist-info"] == ["lexsel_rbmt"]
    facts = {path.name for path in ROOT.glob("data/languages/**/*.t[so]*")}
    assert "judges.toml" in facts and facts <= {path.name for path in site.rglob("*.t[so]*")}
    # The dependencies are borrowed from this environment, which saves fetching them again.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))

    def command(name, *arguments, stdin=b""):
        return output_of(str(environment / "bin" / name), *arguments, stdin=stdin, cwd=tmp_path)

    assert ("compiled" if kind == "wheel" else "interpreted") in command("lexsel", "--version")
    unit = b"^policy<n><sg>/p\xc3\xb3liza<n><f><sg>/pol\xc3\xadtica<n><f><sg>$"
    assert command("lexsel-proc", stdin=unit) == "^policy<n><sg>/política<n><f><sg>$"
    sentence = b"The party won the election."
    assert "partido" in command("lexsel", "translate", "--pair", "eng-spa", stdin=sentence)
    assert str(site) in (shown := command("lexsel", "info")) and "--pair eng-hbs" in shown
    assert (
        command("lexsel", "morph", "analyse", "grn", "--roots", stdin=b"aguata")
        == "aguata\tguata\n"
    )
    assert "/y<n>" in command("lexsel", "lookup", "spa-grn", stdin=b"^agua<n>$")
    assert "El partido" in command("lexsel", "demo")

    command(
        "lexsel", "train", "--biltrans", gold[0], "--ref", gold[1], "--scorers=maxent", "-o", "m"
    )
    assert command("lexsel-proc", "m", gold[0]) == gold[1].read_text("utf-8")
    assert "LER 0.00%" in command("lexsel", "report", *gold, "--model", "m", "-o", "page.html")
    (tmp_path / "gold").write_text("coach.n.es 1 :: autocar 3;bus 1;\n")
    (tmp_path / "best").write_text("coach.n.es 1 :: autocar;\n")
    assert "75.00" in command("lexsel", "semeval", "score", "best", "gold", "--type", "best")
