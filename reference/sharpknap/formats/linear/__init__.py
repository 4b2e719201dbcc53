"""Linear systems: what the OPB, LP, MPS and LattE readers and writers share."""
