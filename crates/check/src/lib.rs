//! Properties of PRISM-language models.
