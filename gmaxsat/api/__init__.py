"""From a source and options to a result. The library and the commands both go this way."""
