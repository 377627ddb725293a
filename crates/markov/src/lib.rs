//! State spaces and numerical methods for Markov models.
