"""What is released stays: add to these lists, and never take from them."""

import subprocess
import sys

import hra_dep

RELEASED = """
Assessment Assessments Combinations Estimate InputError LimitError Limits Quantification Solver
Source SparH Study assess bayesian_network check check_rules combinations compare_engines
complete_rules control_system convert examples export_rules fit_rules joint_heps link load
new_rules plot plot_kinds pool_rules quantify save save_joint_heps save_rules show_rules study
write_example write_rules_template write_worksheet
"""


def test_every_released_name_is_exported_and_documented():
    assert {*RELEASED.split(), "__version__"} == set(hra_dep.__all__)
    for name in RELEASED.split():
        assert getattr(hra_dep, name).__doc__, name


def test_a_small_run_loads_no_heavy_library(examples):
    script = (
        "import sys, hra_dep; hra_dep.quantify(sys.argv[1]);"
        "print(*{'numba', 'pandas', 'pgmpy', 'scipy', 'matplotlib'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, examples / "boron-dilution.yaml"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.split() == []
