//! Whether `mpirun` or `srun` started this process as one of several.

/// The variables in which launchers give the number of tasks, and this one's place. The innermost
/// launcher comes first. A batch script has `SLURM_NTASKS` too, but is only one task.
const VARIABLES: [(&str, &str); 5] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
    ("SLURM_NTASKS", "SLURM_PROCID"),
];

/// The variables in which other launchers give this task's place, but not the number of tasks.
const PLACES: [&str; 2] = ["PMIX_RANK", "PMI_RANK"];

/// Slurm numbers the steps that are not those of `srun` from here up.
const SPECIAL_STEPS: usize = 0xffff_fff0;

/// A task that is, or may be, one of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launch {
    pub task: usize,
    /// The number of tasks, if the launcher gives it.
    pub tasks: Option<usize>,
    /// The environment variable that told of the launch.
    pub variable: &'static str,
}

impl Launch {
    pub fn detect() -> Option<Self> {
        let number = |name: &str| std::env::var(name).ok()?.trim().parse().ok();
        let has_terminal = || std::fs::File::open("/dev/tty").is_ok();
        Self::read(number, std::process::id() as usize, has_terminal)
    }

    /// Whether there are surely other tasks.
    pub fn has_company(&self) -> bool {
        self.tasks.is_some() || self.task > 0
    }

    fn read(
        number: impl Fn(&str) -> Option<usize>,
        process: usize,
        has_terminal: impl Fn() -> bool,
    ) -> Option<Self> {
        let is_step = number("SLURM_STEP_ID").is_some_and(|step| step < SPECIAL_STEPS);
        // The tasks of an `srun` that is typed in such a shell inherit its port, but not its terminal.
        let is_shell = number("SLURM_PTY_PORT").is_some()
            && number("SLURM_TASK_PID") != Some(process)
            && (!is_step || has_terminal());
        let counted = VARIABLES.into_iter().find_map(|(variable, place)| {
            let (task, tasks) = (number(place).unwrap_or(0), number(variable)?);
            let is_script = variable == "SLURM_NTASKS" && !is_step;
            let is_alone = variable.starts_with("SLURM") && task == 0 && (is_shell || is_script);
            Some((!is_alone).then_some(Self {
                task,
                tasks: Some(tasks),
                variable,
            }))
        });
        match counted.flatten() {
            Some(launch) => Some(launch).filter(|launch| launch.tasks > Some(1)),
            None => PLACES.into_iter().find_map(|variable| {
                let task = number(variable).filter(|&task| task > 0 || !is_shell)?;
                Some(Self {
                    task,
                    tasks: None,
                    variable,
                })
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROCESS: usize = 77;

    /// The task and the number of tasks, which is 0 if it is unknown, in a batch script of 8 tasks.
    fn place(variables: &[(&str, usize)], has_terminal: bool) -> Option<(usize, usize)> {
        let all = [variables, &[("SLURM_NTASKS", 8), ("SLURM_PROCID", 0)]].concat();
        let number = |name: &str| Some(all.iter().find(|pair| pair.0 == name)?.1);
        let launch = Launch::read(number, PROCESS, || has_terminal)?;
        Some((launch.task, launch.tasks.unwrap_or(0)))
    }

    #[test]
    fn tasks_are_told_from_the_script_that_starts_them() {
        let within = |variables: &[(&'static str, usize)]| place(variables, false);
        assert_eq!(Launch::read(|_| None, PROCESS, || false), None);
        assert_eq!(within(&[]), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 0xffff_fffa)]), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 0)]), Some((0, 8)));
        assert_eq!(within(&[("SLURM_PROCID", 3)]), Some((3, 8)));
        assert_eq!(
            within(&[("SLURM_STEP_NUM_TASKS", 1), ("PMIX_RANK", 0)]),
            None
        );
        assert_eq!(within(&[("SLURM_STEP_NUM_TASKS", 4)]), Some((0, 4)));
        assert_eq!(within(&[("PMI_SIZE", 3), ("PMI_RANK", 2)]), Some((2, 3)));
        assert_eq!(within(&[("PMI_RANK", 2)]), Some((2, 0)));
        assert_eq!(within(&[("PMIX_RANK", 0)]), Some((0, 0)));
    }

    #[test]
    fn tasks_are_told_from_the_shell_that_starts_them() {
        let shell = [
            ("SLURM_STEP_NUM_TASKS", 4),
            ("SLURM_PTY_PORT", 40000),
            ("PMIX_RANK", 0),
        ];
        let within = |more: &[(&'static str, usize)], has_terminal| {
            place(&[more, &shell].concat(), has_terminal)
        };
        assert_eq!(within(&[("SLURM_STEP_ID", 0xffff_fffa)], false), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 0)], true), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 1)], false), Some((0, 4)));
        assert_eq!(within(&[("SLURM_TASK_PID", PROCESS)], true), Some((0, 4)));
        let mpirun = [("OMPI_COMM_WORLD_SIZE", 2), ("OMPI_COMM_WORLD_RANK", 1)];
        assert_eq!(within(&mpirun, true), Some((1, 2)));
    }
}
