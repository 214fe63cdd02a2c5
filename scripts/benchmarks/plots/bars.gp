# A bar for each row: its label, its value, and its linetype. The first row names the axis.
axis = system("head -n 1 plot.data")
stats "plot.data" skip 1 using 2 nooutput
eval canvas(70 + 26 * STATS_records)
set xlabel axis
set xrange [0:STATS_max * 1.15]
set yrange [STATS_records - 0.4:-0.6]
set ytics scale 0
plot "plot.data" skip 1 using ($2 / 2):0:($2 / 2):(0.36):3:ytic(1) with boxxyerror linecolor variable notitle, \
  "" skip 1 using 2:0:(sprintf($2 < 100 ? "%.3g" : "%.0f", $2)) with labels left offset 0.5,0 notitle
