"""Several engines on one formula: which to run, in turns within a process, and across processes."""
