# Draws fading.csv, from the fading-gap experiment, as SVG on standard output.
set terminal svg size 760,460 font 'sans-serif,13' background 'white'
set datafile separator ','
set xlabel 'copies of the result, rho (9 users)'
set ylabel 'mean download time over the ideal one'
set yrange [0.8:2.8]
set grid
set key top left Left reverse samplen 4 autotitle columnheader
plot for [i=2:5] 'fading.csv' using 1:i with linespoints lw 1.5 dt i-1 pt 2*i lc 'black', \
     1 lc 'gray40' lw 2 title "the paper's assumption"
