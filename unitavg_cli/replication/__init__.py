"""The steps of `make paper` that are not commands of their own. Not a public interface."""
