"""Downloads: the study's pinned files, and the BA's latest figures."""
