"""What users call and get back: `analyze`, `Result`, `Explanation` and the counters."""
