//! A build without MPI, under `mpirun` and `srun`. `tests/mpi/` tests the build with MPI.
#![cfg(not(feature = "mpi"))]

use crate::support::{Fill, tiny_plate};

#[test]
fn several_tasks_are_refused_once_and_a_batch_script_is_not() {
    let sandbox = tiny_plate(Fill::Quadrilaterals);
    let solve = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command(&["solve", "case.ron", "--out", "out"]);
        let output = command.envs(variables.iter().copied()).output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    for (tasks, place) in [
        ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
        ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
    ] {
        let (code, message) = solve(&[(tasks, "3"), (place, "0")]);
        assert_eq!(code, Some(2));
        assert!(message.contains("3 tasks") && message.contains("--features mpi"));
    }
    let second = solve(&[("PMI_SIZE", "3"), ("PMI_RANK", "1")]);
    assert_eq!(second, (Some(2), String::new()));
    let from_a_shell = [
        ("SLURM_PTY_PORT", "40000"),
        ("SLURM_STEP_NUM_TASKS", "3"),
        ("SLURM_PROCID", "2"),
    ];
    assert_eq!(solve(&from_a_shell).0, Some(2));
    for place in ["PMIX_RANK", "PMI_RANK"] {
        let (code, message) = solve(&[(place, "1")]);
        assert!(code == Some(2) && message.contains(place), "{message}");
    }
    assert!(!sandbox.path("out").exists());
    assert_eq!(solve(&[("PMIX_RANK", "0")]).0, Some(0));
    assert_eq!(
        solve(&[("SLURM_NTASKS", "3"), ("SLURM_PROCID", "0")]).0,
        Some(0)
    );
}
