import doctest
import importlib
import pkgutil

import ternsat


def test_the_examples_in_the_docstrings_are_true():
    modules = [importlib.import_module(f"ternsat.{module.name}") for module in pkgutil.iter_modules(ternsat.__path__)]
    results = [doctest.testmod(module) for module in [ternsat, *modules]]
    assert sum(result.failed for result in results) == 0 < sum(result.attempted for result in results)
