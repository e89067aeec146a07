"""What the package imports is declared, and what is declared works. `.ci/lowest` tries the lower bounds."""

import ast
import subprocess
import sys
import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path

import dimod
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
DEVELOPMENT_EXTRAS = ("test", "docs")
TEST_HELPERS = {"testing", "tests", "mock", "mocks"}


def requirements(*extras):
    lines = [*PROJECT["dependencies"], *(line for extra in extras for line in EXTRAS[extra])]
    return {canonicalize_name(each.name): each for each in map(Requirement, lines) if each.name != "hadqubo"}


def imports_in(source):
    """Dotted names, including those in functions and those given literally to `import_module`."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module=module, names=names, level=0):
                yield from (f"{module}.{alias.name}" for alias in names)
            case ast.Call(
                func=ast.Name(id="import_module") | ast.Attribute(attr="import_module"),
                args=[ast.Constant(value=str(module)), *_],
            ):
                yield module


@cache
def package_imports():
    return sorted(
        (str(path.relative_to(ROOT)), name)
        for path in (ROOT / "hadqubo").rglob("*.py")
        for name in imports_in(path.read_text(encoding="utf-8"))
    )


@cache
def module_owners():
    """The distribution of each installed module. It goes by files, since several distributions share `dwave`."""
    owners = {}
    for distribution in metadata.distributions():
        owner = canonicalize_name(distribution.name)
        for file in distribution.files or ():
            if file.suffix in (".py", ".so", ".pyd"):
                module = ".".join([*file.parts[:-1], file.name.partition(".")[0]])
                owners[module.removesuffix(".__init__")] = owner
    return owners


def distribution_of(name):
    """A module that is not installed, as an extra's may be, is taken to have its distribution's name."""
    module = name
    while module and module not in module_owners():
        module = module.rpartition(".")[0]
    return module_owners().get(module, canonicalize_name(name.partition(".")[0]))


def test_imports_are_found_wherever_they_stand():
    source = "import a.b\ndef f():\n    from c import d\n    importlib.import_module('e')"
    assert set(imports_in(source)) == {"a.b", "c.d", "e"}


def test_a_shared_namespace_is_told_apart():
    assert distribution_of("dwave.cloud.Client") == "dwave-cloud-client"
    assert distribution_of("dwave.embedding.is_valid_embedding") == "dwave-system"


def test_every_third_party_import_is_declared():
    declared = requirements(*(extra for extra in EXTRAS if extra not in DEVELOPMENT_EXTRAS))
    undeclared = [
        f"{path} imports {name}, from {distribution_of(name)}"
        for path, name in package_imports()
        if name.partition(".")[0] not in {"hadqubo", *sys.stdlib_module_names}
        and distribution_of(name) not in declared
    ]
    assert not undeclared


def test_the_package_imports_no_test_helpers():
    assert not [(path, name) for path, name in package_imports() if TEST_HELPERS & set(name.split("."))]


def test_every_requirement_has_a_lower_bound():
    for requirement in requirements(*EXTRAS).values():
        assert any(clause.operator in (">=", "==", "~=") for clause in requirement.specifier), requirement


@pytest.mark.parametrize(
    ("name", "version", "fault"),
    [
        ("typer", "0.16.0", "with click 8.5.1, a missing argument gives a traceback"),
        ("typer", "0.17.5", "with click 8.5.1, a missing argument gives a traceback"),
        ("openjij", "0.11.6", "the reads of a seeded call are all the same"),
        ("openjij", "0.12.2", "the reads of a seeded call are all the same"),
        ("dwave-cloud-client", "0.14.4", "with dwave-system 1.36.0, it broke `leap estimate --ideal`"),
    ],
)
def test_versions_known_to_be_bad_are_excluded(name, version, fault):
    assert version not in requirements(*EXTRAS)[name].specifier, fault


def test_the_installed_typer_explains_a_missing_argument():
    outcome = subprocess.run([sys.executable, "-m", "hadqubo", "solve"], capture_output=True, text=True)
    assert outcome.returncode == 2
    assert "Traceback" not in outcome.stderr


def test_the_installed_openjij_gives_distinct_reads_from_one_seed():
    sampler = pytest.importorskip("openjij").SASampler()
    bqm = dimod.generators.ran_r(1, 40, seed=1)
    assert len(sampler.sample(bqm, num_reads=50, num_sweeps=5, seed=1).aggregate()) > 1
