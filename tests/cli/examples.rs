//! The examples in the help and in the manual work as they stand.

use std::fs;

use crate::{Desk, root};

#[test]
fn every_command_has_help_whose_examples_run() {
    let desk = Desk::new();
    let overview = desk.run("railsat --help").exits(0).stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&c| c != "help").collect();
    assert_eq!(commands.len(), 11);
    for command in commands.into_iter().chain([""]) {
        let help = desk.run(&format!("railsat {command} --help")).exits(0).stdout;
        let examples = help.lines().skip_while(|line| *line != "Examples:").skip(1).take_while(|line| !line.is_empty());
        assert!(examples.clone().count() >= 2, "{command}");
        // These need public data, or write to the home directory.
        for example in examples.filter(|_| !["bench", "completions"].contains(&command)) {
            desk.run(example).exits(if example.contains("inconsistent") { 3 } else { 0 });
        }
    }
}

#[test]
fn the_manual_s_commands_on_the_example_instances_run() {
    let mut count = 0;
    for page in ["README.md", "docs/cli.md", "docs/feeds.md"] {
        let desk = Desk::new();
        desk.run(&format!("cp -RL '{}' instances", root().join("instances").display())).exits(0);
        let text = fs::read_to_string(root().join(page)).unwrap().replace("\\\n", " ").replace("./run ", "railsat ");
        let is_example =
            |line: &&str| line.starts_with("railsat ") && line.contains(" instances/") && !line.contains('`');
        for example in text.lines().map(|line| line.trim_start_matches([' ', '$'])).filter(is_example) {
            desk.run(example).exits(if example.contains("inconsistent") { 3 } else { 0 });
            count += 1;
        }
    }
    assert!(count >= 5);
}

#[test]
fn completions_know_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        desk.run(&format!("railsat completions {shell}")).exits(0).prints("time-limit").prints("conflicts");
    }
}
