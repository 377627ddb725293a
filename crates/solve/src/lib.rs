//! The two DEPM engines, and what they tell about parts.
