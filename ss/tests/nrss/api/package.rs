//! The package `nrss`, installed with pip outside the checkout.

use std::process::Command;

use super::copy_example;
use crate::harness::{Bench, Ran};

/// It builds offline, from a repository of its own that has the package where this one has.
const INSTALL: &str = r#"set -e
python=$1 root=$2
mkdir repository; cp -r "$root/python" repository/
git -C repository init -q; git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.org commit -qm package
pip() { "$python" -m pip "$@" --quiet --no-index --no-build-isolation --disable-pip-version-check; }
pip wheel --wheel-dir wheels ./repository/python
pip install --target from-wheel wheels/nrss-*.whl
pip install --target from-git "git+file://$PWD/repository#subdirectory=python"
rm -rf repository
diff -r -x __pycache__ from-wheel/nrss from-git/nrss
test -f from-wheel/nrss/py.typed"#;

#[test]
fn it_installs_from_a_wheel_and_from_git_and_its_fixture_gives_verdicts() {
    let python = || nrss_test_support::python(&["pip", "flit_core", "pytest"]);
    let (Some(interpreter), Some(_)) = (python(), nrss_test_support::tool("git")) else { return };
    let (bench, mut shell) = (Bench::new(), Command::new("sh"));
    shell.args(["-c", INSTALL, "sh"]).arg(interpreter.get_program());
    Ran::from(shell.arg(nrss_test_support::workspace_root()).current_dir(bench.path("")))
        .ends_with(0);

    copy_example(&bench, "test_with_pytest.py");
    let pytest = |installed: &str, options: &str| {
        let mut pytest = python().unwrap();
        pytest.args(["-m", "pytest", "test_with_pytest.py", "--nrss", env!("CARGO_BIN_EXE_nrss")]);
        pytest.arg(format!("--nrss-args=--profile direct {options}"));
        Ran::from(pytest.env("PYTHONPATH", bench.path(installed)).current_dir(bench.path("")))
    };
    pytest("from-wheel", "").ends_with(0).says("3 passed");
    let faulty = pytest("from-git", "--fault ignore-reject");
    faulty.ends_with(1).says("2 failed, 1 passed").says("fail at step silence");
}
