"""The benchmarks that time whole runs of the command. `cargo bench` runs the Rust files here."""
