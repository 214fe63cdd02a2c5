# Campaigns: a matrix of runs, and its results.
