"""The numeric core: arrays in, arrays out. No files, no pandas, no click."""
