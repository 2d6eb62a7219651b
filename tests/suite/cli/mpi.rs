//! Real MPI jobs on one machine, over shared memory and loopback. These tests run only with `--ignored`.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::long_runs::{grids, in_folder, leading_digits, parity, sorted, table, wait_for};
use super::outcome;
use super::stopping::signal;
use crate::support::circuits::table_of;
use crate::support::formulas::Formula;
use crate::support::rng;

/// The same settings as in `mpirun` below, for a command that gives none.
pub const ENVIRONMENT: [(&str, &str); 5] = [
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
];

/// Rank 0 runs in `folder`, and the others where none of its files are. Each leaves its process id in `folder`.
fn mpirun(ranks: usize, folder: &Path, args: &str) -> Command {
    let script = r#"echo $$ > pid$OMPI_COMM_WORLD_RANK; [ $OMPI_COMM_WORLD_RANK = 0 ] || cd /; exec "$@""#;
    let mut command = Command::new("mpirun");
    command.args("--quiet --allow-run-as-root --oversubscribe --bind-to none --mca btl self,vader --mca oob_tcp_if_include lo -n".split(' '));
    command
        .args([&ranks.to_string(), "sh", "-c", script, "sh", env!("CARGO_BIN_EXE_ternsat")])
        .args(args.split(' '))
        .arg("--mpi");
    command.current_dir(folder).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
#[ignore = "needs mpirun"]
fn ranks_and_schedules_give_the_single_process_answer() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("table"), table(&mut rng(1), 56, 390)).unwrap();
    fs::write(folder.path().join("queens.cnf"), Formula::queens(12).dimacs()).unwrap();
    for task in ["count queens 14 --engine two-phase", "all queens.cnf --format pla", "all cover table"] {
        let expected = outcome(in_folder(folder.path(), task), "").stdout;
        for (ranks, schedule) in
            [1, 2, 4].into_iter().flat_map(|ranks| ["steal", "on-demand", "equal"].map(|schedule| (ranks, schedule)))
        {
            let found = outcome(
                mpirun(ranks, folder.path(), &format!("{task} --schedule {schedule} --threads {}", 4 / ranks.max(2))),
                "",
            );
            assert!(
                found.status == 0 && sorted(&found.stdout) == sorted(&expected),
                "{task} on {ranks} under {schedule}: {}",
                found.stderr
            );
        }
    }
    fs::write(folder.path().join("parity.cnf"), parity().dimacs()).unwrap();
    for schedule in ["steal", "on-demand"] {
        let found = outcome(mpirun(3, folder.path(), &format!("all parity.cnf --schedule {schedule}")), "");
        assert!(table_of(20, found.stdout.lines()) == parity().table(), "{schedule}: {}", found.stderr);
    }
    for task in ["count queens.cnf", "solve cover table --format json"] {
        let first = |command| outcome(command, "").stdout.split("solution").next().unwrap().to_owned();
        assert_eq!(first(mpirun(3, folder.path(), task)), first(in_folder(folder.path(), task)));
    }
}

#[test]
#[ignore = "needs mpirun"]
fn ranks_share_counts_that_only_decomposition_reaches() {
    let folder = tempfile::tempdir().unwrap();
    for (ranks, weight, options) in
        [(2, 1, "--threads 2"), (4, 3, "--threads 1 --exact"), (3, 2, "--threads 1 --schedule on-demand")]
    {
        let (formula, expected) = grids(&[15, 18], weight);
        fs::write(folder.path().join("grids.cnf"), formula).unwrap();
        let task = format!("count grids.cnf {options} --checkpoint state");
        // Whether or not this ends in time, the next job has the answer.
        outcome(mpirun(ranks, folder.path(), &format!("{task} --timeout 1.5")), "");
        let found = outcome(mpirun(ranks + 1, folder.path(), &task), "");
        assert_eq!(leading_digits(&found.stdout), leading_digits(&expected), "{task}: {}", found.stderr);
        assert!(weight == 2 || found.stdout == expected, "{task}");
    }
}

#[test]
#[ignore = "needs mpirun"]
fn bad_input_and_limits_end_every_rank_with_one_message() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("cut.cnf"), "p cnf 2 2\n1 0\n").unwrap();
    for (task, status, message) in [
        ("count cut.cnf", 1, "error: cut.cnf:1:"),
        ("count missing.cnf", 1, "error: missing.cnf"),
        ("count queens 22 --timeout 1", 3, "stopped by"),
    ] {
        let found = outcome(mpirun(4, folder.path(), task), "");
        assert_eq!(
            (found.status, &found.stdout[..], found.stderr.matches(message).count()),
            (status, "", 1),
            "{}",
            found.stderr
        );
    }
}

#[test]
#[ignore = "needs mpirun"]
fn a_lost_rank_aborts_the_job_and_the_checkpoint_resumes_it() {
    let (folder, task) =
        (tempfile::tempdir().unwrap(), "count queens 16 --engine two-phase --threads 1 --checkpoint state");
    let mut job = mpirun(3, folder.path(), task).spawn().unwrap();
    wait_for(&folder.path().join("state"), &mut job);
    signal(fs::read_to_string(folder.path().join("pid2")).unwrap().trim().parse().unwrap(), "KILL");
    let aborted = job.wait_with_output().unwrap();
    assert!(!aborted.status.success() && aborted.stdout.is_empty() && folder.path().join("state").exists());
    assert_eq!(outcome(mpirun(2, folder.path(), task), "").stdout, "14772512\n");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs mpirun and mpicc"]
fn a_library_without_threads_is_refused() {
    // Through MPI's profiling interface, the last of two ranks is granted less than it asks for.
    let grudging = "#include <mpi.h>
        int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
            int status = PMPI_Init_thread(argc, argv, required, provided), rank;
            PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
            if (rank == 1) *provided = MPI_THREAD_SINGLE;
            return status;
        }";
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("grudging.so");
    let mut compiler = Command::new("mpicc");
    compiler.args(["-shared", "-fPIC", "-x", "c", "-", "-o"]).arg(&library);
    assert_eq!(outcome(compiler, grudging).status, 0);
    let mut job = mpirun(2, folder.path(), "count queens 8");
    job.env("LD_PRELOAD", library);
    let found = outcome(job, "");
    assert_eq!((found.status, &found.stdout[..], found.stderr.matches("allows no threads").count()), (2, "", 1));
}

/// The manual's Slurm script for another task, on two ranks. Its `scontrol` only notes how it was called.
fn slurm_job(folder: &Path, task: &str) -> Child {
    let manual = include_str!("../../../docs/long-runs.md");
    let script = manual.split("```sh\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    assert!(script.contains("--signal=B:USR1@") && script.contains("ternsat count queens 20"));
    let script = script.replace("ternsat count queens 20", &format!("-n 2 \"$0\" {task} --threads 1"));
    let mut job = Command::new("bash");
    job.args(["-c", &format!("scontrol() {{ echo \"$@\" > requests; }}\n{script}"), env!("CARGO_BIN_EXE_ternsat")]);
    job.envs(ENVIRONMENT).env("SLURM_JOB_ID", "7").current_dir(folder);
    job.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
#[ignore = "needs mpirun"]
fn the_slurm_script_requeues_when_it_is_warned_and_only_then() {
    let folder = tempfile::tempdir().unwrap();
    let task = "count queens 16 --engine two-phase";
    let mut job = slurm_job(folder.path(), task);
    wait_for(&folder.path().join("queens.state"), &mut job);
    signal(job.id(), "USR1");
    let warned = job.wait_with_output().unwrap();
    assert_eq!(warned.status.code(), Some(3), "{warned:?}");
    assert_eq!(fs::read_to_string(folder.path().join("requests")).unwrap(), "requeue 7\n");
    fs::remove_file(folder.path().join("requests")).unwrap();

    for (task, status, answer) in [("count missing.cnf", 1, ""), (task, 0, "14772512\n")] {
        let ended = slurm_job(folder.path(), task).wait_with_output().unwrap();
        assert_eq!((ended.status.code(), &ended.stdout[..]), (Some(status), answer.as_bytes()));
        assert!(!folder.path().join("requests").exists());
    }
}
