"""Gap studies: methods on many instances, measured against references that the oracles prove."""
