//! Builds the programs in c-tests/ and in the documentation against the real shared library, and
//! holds the header and the library to the committed ABI list.
//!
//! With `SFAC_TEST_VALGRIND` set, the programs run under valgrind.

#![cfg(target_os = "linux")]

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
const HEADER: &str = include_str!("../include/sparsefac.h");

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}: {}\n{complaint}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

/// Cargo puts the shared library beside the test programs.
fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

fn compiler(cpp: bool) -> Command {
    let about = output_of(Command::new("rustc").arg("-vV"));
    let host = about.lines().find_map(|line| line.strip_prefix("host: ")).unwrap();
    let mut build = cc::Build::new();
    build.cargo_metadata(false).host(host).target(host).opt_level(0).debug(true).cpp(cpp);
    build.std(if cpp { "c++11" } else { "c99" }).include(format!("{ROOT}/include"));
    let mut command = build.get_compiler().to_command();
    command.args(["-Wall", "-Wextra", "-Wpedantic", "-Werror"]);
    command
}

fn build(source: &Path) -> PathBuf {
    let program = Path::new(SCRATCH).join(source.file_stem().unwrap());
    let mut compile = compiler(false);
    compile.arg(source).arg("-o").arg(&program).arg("-L").arg(library_folder());
    output_of(compile.args(["-lsparsefac", "-pthread", "-lm"]));
    program
}

/// Runs its arguments with the library. A program that stalls is ended, and fails its test.
fn patiently() -> Command {
    let mut command = Command::new("timeout");
    command.args(["--kill-after=5", "300"]).env("LD_LIBRARY_PATH", library_folder());
    command
}

fn build_and_run(source: &Path) -> String {
    let program = build(source);
    let mut run = patiently();
    if env::var_os("SFAC_TEST_VALGRIND").is_some() {
        run.args(["valgrind", "--quiet", "--error-exitcode=9", "--leak-check=full"]);
        run.args(["--errors-for-leak-kinds=definite,indirect"]);
        run.arg(format!("--suppressions={ROOT}/c-tests/valgrind.supp"));
    }
    output_of(run.arg(program))
}

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            build_and_run(format!("{ROOT}/c-tests/{}.c", stringify!($name)).as_ref());
        }
    )*};
}
programs!(
    arithmetic, black_box, embedding, errors, factor, fields, fractions, polytope, reading, stop,
    terms, threads, trace
);

/// Never under valgrind, whose arithmetic ignores the floating-point state.
#[test]
fn no_floating_point_state_changes_an_answer_on_any_kernel() {
    let program = build(format!("{ROOT}/c-tests/rounding.c").as_ref());
    for kernel in ["portable", "avx2", "avx512"] {
        output_of(patiently().arg(&program).env("SPARSEFAC_KERNEL", kernel));
    }
}

/// A `text` block straight after a program is its output.
#[test]
fn programs_in_the_documentation_run() {
    let pages =
        [ROOT.to_owned(), format!("{ROOT}/docs")].map(|folder| fs::read_dir(folder).unwrap());
    let mut count = 0;
    for page in pages.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if page.extension().is_none_or(|extension| extension != "md") {
            continue;
        }
        for block in fs::read_to_string(page).unwrap().split("```c\n").skip(1) {
            let (code, after) = block.split_once("```").unwrap();
            if !code.contains("int main(") {
                continue;
            }
            count += 1;
            let source = Path::new(SCRATCH).join(format!("documented{count}.c"));
            fs::write(&source, code).unwrap();
            let printed = build_and_run(&source);
            if let Some(shown) = after.trim_start().strip_prefix("```text\n") {
                assert_eq!(printed, shown.split("```").next().unwrap());
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn the_header_stands_alone_in_c_and_cpp() {
    for (cpp, language) in [(false, "c"), (true, "c++")] {
        let header = format!("{ROOT}/include/sparsefac.h");
        output_of(compiler(cpp).args(["-fsyntax-only", "-x", language, &header]));
    }
}

/// The header's constants, types and functions, one a line. Versions change, so they are left out.
fn declarations() -> BTreeSet<String> {
    let lines = HEADER.lines().map(|line| line.split("//").next().unwrap().trim());
    let (directives, code): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with('#'));
    let constants = directives
        .into_iter()
        .filter(|line| line.starts_with("#define SFAC_") && !line.contains("SFAC_VERSION_"));
    let code = code.join(" ").replace("extern \"C\" {", "");
    let statements = code.split(';').filter(|statement| statement.contains("sfac_"));
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    constants.chain(statements).map(one_line).collect()
}

#[test]
fn the_header_keeps_the_committed_abi() {
    let lines = include_str!("../c-tests/abi.txt").lines().filter(|line| !line.starts_with("//"));
    let (promised, declared) = (lines.map(String::from).collect(), declarations());
    let missing = |from: &BTreeSet<String>, to: &BTreeSet<String>| -> String {
        from.difference(to).flat_map(|line| ["\n", line]).collect()
    };
    let (broken, new) = (missing(&promised, &declared), missing(&declared, &promised));
    assert!(broken.is_empty(), "removed or changed, which breaks callers:{broken}");
    assert!(new.is_empty(), "add to c-tests/abi.txt:{new}");
}

#[test]
fn the_library_exports_the_declared_functions_and_nothing_else() {
    let library = library_folder().join("libsparsefac.so");
    let symbols = output_of(Command::new("nm").args(["-D", "--defined-only"]).arg(library));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    let declarations = declarations();
    let functions = declarations.iter().filter(|line| !line.starts_with("typedef"));
    let declared = functions.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    assert_eq!(exported, declared.collect());
}

#[test]
fn the_determinant_example_finds_two_cubics() {
    let printed = build_and_run(format!("{ROOT}/examples/determinant.c").as_ref());
    let ring =
        sparsefac::Ring::for_text(&"Z".parse().unwrap(), "x1 x2 x3 x4 x5 x6", &Default::default())
            .unwrap();
    let row =
        |i: i32| (0..6).map(|j| format!("x{}", (i - j).abs() + 1)).collect::<Vec<_>>().join(",");
    let matrix = format!("det([[{}]])", (0..6).map(row).collect::<Vec<_>>().join("],["));
    let expected =
        ring.parse(&matrix, &Default::default()).unwrap().factor(&Default::default()).unwrap();
    assert_eq!(expected.factors().len(), 2);
    assert_eq!(printed.lines().next().unwrap(), expected.to_string());
}
