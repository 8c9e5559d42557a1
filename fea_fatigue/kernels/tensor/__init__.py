"""The algebra of vectors, tensors, frames and paths through deviator space."""
