//! The `nrss` binary.

fn main() -> std::process::ExitCode {
    nrss::main()
}
