"""What every folder uses: arrays, errors, files, progress, memory and child processes."""
