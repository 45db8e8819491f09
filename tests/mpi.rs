//! Runs examples/mpi.c on real MPI ranks.

#![cfg(target_os = "linux")]

mod common;

use std::env;
use std::process::Command;

use common::{parse, ring};
use sparsefac::Options;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const PROGRAM: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/mpi");

/// The exit status, standard output and standard error. A job that hangs is ended.
fn run(ranks: u32, arguments: &str) -> (i32, String, String) {
    let mut command = Command::new(format!("{ROOT}/scripts/mpirun-here"));
    command.args(["--timeout", "300", "-n", &ranks.to_string()]);
    // Each rank says how it ended, and the shell's success keeps mpirun from ending the others.
    command.args(["sh", "-c", r#""$0" "$@"; echo "status $?" >&2"#, PROGRAM]);
    let output = command.args(arguments.split(' ')).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let (printed, messages) = (text(output.stdout), text(output.stderr));
    let statuses: Vec<_> = messages.lines().filter_map(|l| l.rsplit_once("status ")).collect();
    assert!(output.status.success() && statuses.len() == ranks as usize, "{messages}");
    assert!(statuses.iter().all(|(_, status)| *status == statuses[0].1), "{messages}");
    (statuses[0].1.parse().unwrap(), printed, messages)
}

/// The example's matrix for a side of 4 and five variables, factored without a black box.
fn expanded_and_factored() -> String {
    let entry = |a: i32, b: i32| {
        let site = a % 4 + 4 * (a / 4).min(3 - a / 4);
        match (a % 4 - b % 4).abs() + (a / 4 - b / 4).abs() {
            0 if site < 5 => format!("4 + x{}", site + 1),
            0 => "4".to_owned(),
            distance => (-i32::from(distance == 1)).to_string(),
        }
    };
    let row = |a| (0..16).map(|b| entry(a, b)).collect::<Vec<_>>().join(",");
    let matrix = format!("det([[{}]])", (0..16).map(row).collect::<Vec<_>>().join("],["));
    let result = parse(&ring("Z", "x1 x2 x3 x4 x5"), &matrix).factor(&Options::new()).unwrap();
    assert_eq!(result.factors().len(), 2);
    format!("{result}\n")
}

#[test]
#[ignore = "needs Open MPI, which scripts/test installs"]
fn ranks_find_what_one_process_does_and_fail_together() {
    // Cargo puts the shared library beside the test programs.
    let libraries = env::current_exe().unwrap().parent().unwrap().display().to_string();
    let mut compile = Command::new("mpicc");
    compile.args(["-std=c99", "-O2", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-o", PROGRAM]);
    compile.args([format!("{ROOT}/examples/mpi.c"), format!("-I{ROOT}/include")]);
    compile.args([format!("-L{libraries}"), format!("-Wl,-rpath,{libraries}")]);
    assert!(compile.arg("-lsparsefac").status().unwrap().success());

    let expected = expanded_and_factored();
    // Three ranks get uneven shares, and some of them no point at all.
    for ranks in [1, 2, 3] {
        let (status, printed, messages) = run(ranks, "4 5");
        assert_eq!((status, &printed), (0, &expected), "{messages}");
    }
    for rank in [0, 1] {
        let (status, printed, messages) = run(2, &format!("4 5 --fail {rank}"));
        assert!(status == 1 && printed.is_empty(), "{messages}");
        assert!(messages.contains(&format!("rank {rank} failed")), "{messages}");
    }
    let (status, _, messages) = run(2, "3 1");
    assert!(status == 2 && messages.contains("SIDE is even"), "{messages}");
}
