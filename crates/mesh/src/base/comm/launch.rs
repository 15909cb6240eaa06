//! Whether `mpirun` or `srun` started this process as one of several.

/// The variables in which launchers give the number of tasks, and this one's place. The innermost
/// launcher comes first. A batch script has `SLURM_NTASKS` too, but is only one task.
const VARIABLES: [(&str, &str); 4] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
    ("SLURM_NTASKS", "SLURM_PROCID"),
];

/// Slurm numbers the steps that are not those of `srun` from here up.
const SPECIAL_STEPS: usize = 0xffff_fff0;

/// One of several tasks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Launch {
    pub task: usize,
    pub tasks: usize,
    /// The environment variable that gave the number of tasks.
    pub variable: &'static str,
}

impl Launch {
    pub fn detect() -> Option<Self> {
        Self::read(|name| std::env::var(name).ok()?.trim().parse().ok())
    }

    fn read(number: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let launch = VARIABLES.into_iter().find_map(|(variable, place)| {
            Some(Self {
                task: number(place).unwrap_or(0),
                tasks: number(variable)?,
                variable,
            })
        })?;
        let is_step = number("SLURM_STEP_ID").is_some_and(|step| step < SPECIAL_STEPS);
        let is_shell = launch.variable.starts_with("SLURM") && number("SLURM_PTY_PORT").is_some();
        let is_script = launch.variable == "SLURM_NTASKS" && !is_step;
        (launch.tasks > 1 && (launch.task > 0 || !(is_shell || is_script))).then_some(launch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(variables: &[(&str, usize)]) -> Option<(usize, usize)> {
        let number = |name: &str| Some(variables.iter().find(|pair| pair.0 == name)?.1);
        Launch::read(number).map(|launch| (launch.task, launch.tasks))
    }

    #[test]
    fn tasks_are_told_from_the_script_that_starts_them() {
        let script = [("SLURM_NTASKS", 8), ("SLURM_PROCID", 0)];
        let within = |more: &[(&'static str, usize)]| place(&[more, &script].concat());
        assert_eq!(place(&[]), None);
        assert_eq!(within(&[]), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 0xffff_fffa)]), None);
        assert_eq!(within(&[("SLURM_STEP_ID", 0)]), Some((0, 8)));
        assert_eq!(within(&[("SLURM_PROCID", 3)]), Some((3, 8)));
        assert_eq!(within(&[("SLURM_STEP_NUM_TASKS", 1)]), None);
        assert_eq!(within(&[("SLURM_STEP_NUM_TASKS", 4)]), Some((0, 4)));
        let shell = [("SLURM_STEP_NUM_TASKS", 4), ("SLURM_PTY_PORT", 40000)];
        assert_eq!(within(&shell), None);
        let mpirun = [("OMPI_COMM_WORLD_SIZE", 2), ("OMPI_COMM_WORLD_RANK", 1)];
        assert_eq!(within(&[shell, mpirun].concat()), Some((1, 2)));
        assert_eq!(place(&[("PMI_SIZE", 3), ("PMI_RANK", 2)]), Some((2, 3)));
    }
}
