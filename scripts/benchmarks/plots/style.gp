# What the plots share. Each reads plot.data, with tabs between its columns, and writes SVG.
set datafile separator tab
set border 3 linecolor rgb "#57606a"
set tics nomirror scale 0.5
set key outside above horizontal Left reverse samplen 1
set style fill solid noborder
set linetype 1 linecolor rgb "#000000"
set linetype 2 linecolor rgb "#0072b2"
set linetype 3 linecolor rgb "#56b4e9"
set linetype 4 linecolor rgb "#009e73"
set linetype 5 linecolor rgb "#e69f00"
set linetype 6 linecolor rgb "#d55e00"
canvas(height) = sprintf("set terminal svg size 760,%d font 'sans,12' noenhanced background 'white'", height)
