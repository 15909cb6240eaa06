//! What each scalar of a state is, and what each reduced distribution is.
//!
//! A problem resolves `D` velocity directions, and integrates out the others, w. Its `M` reduced
//! distributions are then, in this order:
//!
//! 1. h = ∫ f dw;
//! 2. if `D` < 3, b = ∫ w² f dw;
//! 3. for each scalar in use, twice the energy that the molecules carry in that internal mode.

use super::scalars::{SCALARS, Scalars};
use super::species::{Mode, Species};

/// The meaning of the scalars. Each is the energy of an internal mode, and those in use come first.
#[derive(Clone, Copy, Debug)]
pub struct Layout(Scalars<Option<Mode>>);

impl Layout {
    /// The layout of a gas with no internal modes.
    pub const NONE: Self = Self(Scalars([None; SCALARS]));

    pub(super) fn of(species: &[Species]) -> Self {
        let mut modes = species.iter().flat_map(|species| &species.modes);
        let layout = Self(Scalars::from_fn(|_| modes.next().copied()));
        assert!(modes.next().is_none(), "a state has {SCALARS} scalars");
        layout
    }

    /// The number of scalars in use.
    pub fn scalars(&self) -> usize {
        self.modes().count()
    }

    /// Each internal mode, with the number of the scalar that holds its energy.
    #[inline(always)]
    pub fn modes(&self) -> impl Iterator<Item = (usize, &Mode)> {
        self.0.0.iter().flatten().enumerate()
    }

    /// The `value` of each mode, given its scalar's number, and zero for the scalars not in use.
    #[inline(always)]
    pub fn per_mode<T: Copy + Default>(&self, value: impl Fn(usize, &Mode) -> T) -> Scalars<T> {
        Scalars::from_fn(|scalar| match &self.0[scalar] {
            Some(mode) => value(scalar, mode),
            None => T::default(),
        })
    }

    /// `M`, the number of reduced distributions, when so many velocity `directions` are resolved.
    pub fn parts(&self, directions: usize) -> usize {
        Self::part_of(self.scalars(), directions)
    }

    /// The number of the reduced distribution that carries `scalar`.
    #[inline(always)]
    pub const fn part_of(scalar: usize, directions: usize) -> usize {
        scalar + if directions < 3 { 2 } else { 1 }
    }

    /// The number of scalars that `parts` reduced distributions carry. It inverts [`Self::parts`].
    #[inline(always)]
    pub const fn scalars_in(directions: usize, parts: usize) -> usize {
        parts.saturating_sub(Self::part_of(0, directions))
    }
}
