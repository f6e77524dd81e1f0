//! `./run`, on a path that has only stand-ins for cargo and the package managers.

use crate::{Desk, Ran, root};

/// Runs `./run` as the user `id`, where `tools` exist. Each logs its call on standard error.
fn run(id: u32, tools: &str, arguments: &str) -> Ran {
    let desk = Desk::new();
    desk.write("stand-in", "#!/bin/sh\necho \"called ${0##*/}$(printf ' [%s]' \"$@\")\" >&2\n");
    desk.write("id", format!("#!/bin/sh\necho {id}\n"));
    let install = format!("for tool in {tools}; do cp stand-in bin/$tool; done");
    let real = "ln -s \"$(command -v dirname)\" \"$(command -v env)\" \"$(command -v cat)\" bin";
    desk.run(&format!("mkdir bin && chmod +x stand-in id && cp id bin && {install} && {real}")).exits(0);
    let environment = "PATH=\"$PWD/bin\" CARGO_HOME=\"$PWD\" LIBCLANG_PATH=given CXX= RAILSAT_FEATURES=";
    desk.run(&format!("{environment} '{}' {arguments}", root().join("run").display()))
}

#[test]
fn arguments_reach_railsat_or_the_tests_unchanged() {
    let ran = run(0, "cargo c++ make cmake apt-get", "solve 'a b.csv' -d 'R1 is 5 late'").exits(0);
    assert!(!ran.stderr.contains("apt-get") && ran.stdout.is_empty());
    ran.says("[--release]").says("[--] [solve] [a b.csv] [-d] [R1 is 5 late]\n");
    run(0, "cargo c++ make cmake", "test --all-features")
        .exits(0)
        .says("[test]")
        .says("[--workspace] [--all-features]");
}

#[test]
fn what_is_missing_is_named_and_installed() {
    for manager in ["apt-get", "dnf", "pacman", "brew"] {
        let ran = run(0, &format!("cargo c++ make {manager}"), "solve x").exits(0).says("lacks: CMake\n");
        let call = ran.stderr.lines().find(|line| line.ends_with("[cmake]"));
        assert!(call.is_some_and(|call| call.starts_with(&format!("called {manager} "))), "{}", ran.stderr);
        ran.says("called cargo");
    }
    run(1000, "cargo c++ make dnf sudo", "setup").exits(0).says("called sudo [dnf] [install] [-y] [cmake]");
}

#[test]
fn what_cannot_be_installed_gets_advice() {
    run(1000, "cargo c++ apt-get", "setup")
        .exits(1)
        .says("no sudo here; have these installed with apt-get: make cmake");
    run(0, "cargo c++ make", "setup").exits(1).says("install that yourself");
    run(0, "c++ make cmake", "setup").exits(1).says("rustup");
}
