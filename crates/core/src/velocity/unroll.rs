//! Loops of a fixed, small length, written out by a macro.

/// Repeats the body of `for index in START..COUNT`, where `COUNT` is a constant of at most 5.
///
/// A kernel inlines thousands of loops over registers, directions and parts. The optimiser would unroll
/// them all, but analysing them takes most of the time of a build.
macro_rules! unroll {
    (for $index:ident in $start:literal..$count:tt $body:block) => {
        const { assert!($count <= 5) };
        unroll!(@each $index, $start, $count, $body, 0 1 2 3 4);
    };
    (@each $index:ident, $start:literal, $count:tt, $body:block, $($value:literal)*) => {$(
        // The lint does not see that a skipped index is never used.
        #[allow(unconditional_panic)]
        if const { $value + 1 > $start && $value < $count } {
            let $index: usize = $value;
            $body
        }
    )*};
}
pub(crate) use unroll;
