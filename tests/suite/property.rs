//! Runs property tests from a fixed seed, so that every run tries the same cases.

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestRunner};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Calls `test` on this many `cases` from `strategy`. If it panics, the case is shrunk and shown.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl FnMut(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let test = RefCell::new(test);
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        catch_unwind(AssertUnwindSafe(|| test.borrow_mut()(case)))
            .map_err(|_| TestCaseError::fail("the test panicked"))
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}
