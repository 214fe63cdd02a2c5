# The share of runs that have caught their mutant by each time. A row has a scheduler, the
# milliseconds of one catch, and the percentage that it stands for.
eval canvas(400)
set logscale x
set xrange [1:1000]
set yrange [0:102]
set xlabel "milliseconds"
set ylabel "percent of all mutants and seeds caught"
set grid linecolor rgb "#d0d7de" dashtype solid
schedulers = "auto conflicts pct pos random exhaustive jitter native"
plot for [i = 1:words(schedulers)] sprintf("< grep '^%s' plot.data", word(schedulers, i)) \
  using 2:3 smooth cumulative with steps linetype i linewidth 2 title word(schedulers, i)
