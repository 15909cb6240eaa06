//! One list of what a run keeps, for both directions.

use super::{AID, CheckpointError, Numbers, Plain, Saved, Sink, flatten, items};

/// The longest list that is neither by cell nor by velocity.
const LONGEST: usize = 1 << 30;

/// Copies values into a checkpoint, or out of one.
pub enum Transfer<'a> {
    Save(&'a mut dyn Sink),
    Load(Saved<'a>),
}

impl Transfer<'_> {
    pub fn is_loading(&self) -> bool {
        matches!(self, Self::Load(_))
    }

    pub fn value<T: Plain>(&mut self, name: &str, value: &mut T) -> Result<(), CheckpointError> {
        self.placed(name, std::slice::from_mut(value), |_| &[0])
    }

    /// Saves or loads a value for each cell.
    pub fn cells<T: Plain>(&mut self, name: &str, values: &mut [T]) -> Result<(), CheckpointError> {
        self.placed(name, values, |saved| saved.cells)
    }

    /// Saves or loads an [`AID`] that has a value for each cell, or is empty.
    pub fn cells_or_none<T: Plain>(
        &mut self,
        name: &str,
        values: &mut Vec<T>,
    ) -> Result<(), CheckpointError> {
        self.list(name, values)?;
        match self {
            Self::Load(saved) if values.len() == saved.cells.len() => self.cells(name, values)?,
            Self::Load(_) => values.clear(),
            Self::Save(_) => {}
        }
        Ok(())
    }

    /// Saves or loads a value for each boundary face.
    pub fn faces<T: Plain>(&mut self, name: &str, values: &mut [T]) -> Result<(), CheckpointError> {
        self.placed(name, values, |saved| saved.faces)
    }

    /// Saves or loads a list of any length.
    pub fn list<T: Plain>(
        &mut self,
        name: &str,
        values: &mut Vec<T>,
    ) -> Result<(), CheckpointError> {
        if let Some(found) = self.exchange(name, values, 0..=LONGEST)? {
            *values = found;
        }
        Ok(())
    }

    /// When loading, reports the section `name` as damaged unless `is_valid` holds.
    pub fn validate(
        &self,
        is_valid: impl FnOnce() -> bool,
        name: &str,
    ) -> Result<(), CheckpointError> {
        CheckpointError::unless(!self.is_loading() || is_valid(), name)
    }

    fn placed<T: Plain>(
        &mut self,
        name: &str,
        values: &mut [T],
        places: for<'s> fn(&Saved<'s>) -> &'s [u32],
    ) -> Result<(), CheckpointError> {
        let found = self.exchange(name, values, values.len()..=values.len())?;
        if let (Some(found), Self::Load(saved)) = (found, self) {
            for (value, &place) in found.into_iter().zip(places(saved)) {
                values[place as usize] = value;
            }
        }
        Ok(())
    }

    /// Saves `values`, or loads their replacements. An aid that is missing or has another form is ignored.
    fn exchange<T: Plain>(
        &mut self,
        name: &str,
        values: &[T],
        counts: std::ops::RangeInclusive<usize>,
    ) -> Result<Option<Vec<T>>, CheckpointError> {
        match self {
            Self::Save(sink) => {
                sink.put(name, Numbers::Double(&flatten(values.iter().copied())));
                Ok(None)
            }
            Self::Load(saved) if name.starts_with(AID) => {
                Ok(items(saved.source, name, counts).ok())
            }
            Self::Load(saved) => items(saved.source, name, counts).map(Some),
        }
    }
}
