"""What runs in the pool's worker processes. Arguments, results and errors all cross a pipe, so they must pickle."""
