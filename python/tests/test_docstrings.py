import doctest
import importlib
import inspect
import pkgutil

import ternsat


def test_the_examples_in_the_docstrings_are_true():
    modules = [importlib.import_module(f"ternsat.{module.name}") for module in pkgutil.iter_modules(ternsat.__path__)]
    results = [doctest.testmod(module) for module in [ternsat, *modules]]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)


def test_everything_public_has_a_docstring():
    exported = [getattr(ternsat, name) for name in [*ternsat.__all__, "compile"] if name != "__version__"]
    classes = [
        base for one in exported for base in getattr(one, "__mro__", ()) if base.__module__.startswith("ternsat")
    ]
    members = [getattr(one, name) for one in classes for name in vars(one) if not name.startswith("_")]
    methods = [one for one in members if inspect.isfunction(one) or isinstance(one, property)]
    assert len(methods) > 50 and [one for one in exported + methods if not one.__doc__] == []
