//! Values that one field's jobs would each compute alike, kept until the field is freed.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::Result;

/// GF(2) is extended the furthest, and by this degree only for millions of terms.
const SLOTS: usize = 32;

/// Clones share their slots.
#[derive(Clone, Default)]
pub(crate) struct Cache(Arc<[OnceLock<Box<dyn Any + Send + Sync>>; SLOTS]>);

impl Cache {
    /// No job waits for another to make a value: it could not be stopped meanwhile.
    pub fn get_or_make<T: Any + Clone + Send + Sync>(
        &self,
        slot: usize,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let Some(slot) = self.0.get(slot) else { return make() };
        if let Some(value) = slot.get().and_then(|value| value.downcast_ref::<T>()) {
            return Ok(value.clone());
        }
        let value = make()?;
        slot.get_or_init(|| Box::new(value.clone()));
        Ok(value)
    }
}

#[test]
fn a_value_is_made_once_and_a_failure_is_not_kept() {
    let cache = Cache::default();
    assert!(cache.get_or_make::<u8>(3, || Err(super::Error::limit("too long"))).is_err());
    assert_eq!(cache.get_or_make(3, || Ok(1u8)).unwrap(), 1);
    assert_eq!(cache.clone().get_or_make(3, || Ok(2u8)).unwrap(), 1);
    assert_eq!(cache.get_or_make(SLOTS, || Ok(2u8)).unwrap(), 2);
}
